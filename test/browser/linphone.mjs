// Carla's page and Eva's Linphone call each other, with each of its settings for encryption.
import assert from "node:assert/strict";
import { spoilable } from "./assist-device.mjs";
import { launch, settings } from "./chromium.mjs";
import { startLinphone } from "./linphone-phone.mjs";
import { openPage, reads, signIn, tap } from "./pages.mjs";

const browser = await launch();
const rings = /to LinphoneCallIncomingReceived/g;

async function open(path, username) {
  const page = await openPage(browser, settings.url + path);
  await page.addInitScript(spoilable);
  await signIn(page, username, settings.password);
  return page;
}

// talk waits until each side has decoded the other's video, and got its sound.
async function talk(page, linphone) {
  const received = async () => {
    const all = [...((await device.connection()?.getStats())?.values() ?? [])];
    const sdp = device.connection()?.remoteDescription?.sdp ?? "";
    const current = all.filter(({ type, ssrc }) => type === "inbound-rtp" && sdp.includes(`a=ssrc:${ssrc} `));
    return current.some((s) => s.framesDecoded > 2) && current.some((s) => s.totalAudioEnergy > 0.01);
  };
  for (const deadline = Date.now() + 60_000; !(await page.evaluate(received)); await page.waitForTimeout(200)) {
    assert.ok(Date.now() < deadline, `the page gets no sound and video:\n${linphone.log().slice(-6_000)}`);
  }
  await linphone.logs(/First video frame decoded/i);
  await linphone.logs(/\(audio\).*RTP : \[d=[1-9]/);
}

async function pickUp(linphone) {
  await linphone.logs(/to LinphoneCallIncomingReceived/);
  await linphone.do("answer");
}

async function hangUp(page, linphone) {
  await tap(page, "Hang up");
  await linphone.logs(/to LinphoneCallReleased/);
  await linphone.logs(/AUDIO SESSION'S RTP STATISTICS(.*\n){1,12}.*delivered to the app +[1-9]\d+/); // and so, decrypted
  linphone.forget();
}

const dialCarla = (linphone) => linphone.do(`call sip:${settings.carer.ext}@localhost`);

try {
  const carla = await open("/rs/", "carla");
  for (const [encryption, mandatory] of [
    ["srtp", false],
    ["srtp", true],
    ["dtls", true],
  ]) {
    console.log(encryption, mandatory ? "mandatory" : "optional");
    const linphone = await startLinphone(settings.expert, encryption, mandatory);
    await tap(carla, "Call any expert");
    await pickUp(linphone);
    await talk(carla, linphone);
    assert.equal(linphone.log().match(rings).length, 1);
    const sizes = [...linphone.log().matchAll(/received \[(\d+)\] new bytes[^\n]*\nINVITE/g)].map(([, size]) => size);
    assert.ok(sizes.length > 0 && Math.max(...sizes) < 4_000, `its INVITEs had ${sizes} bytes`);
    await hangUp(carla, linphone);

    await dialCarla(linphone);
    await tap(carla, "Answer");
    await talk(carla, linphone);
    await tap(carla, "Send photo");
    await linphone.logs(/\/cxc\/picture\/[\w-]+\?key=/);
    await hangUp(carla, linphone);
    await linphone.stop();
  }

  console.log("a transfer");
  const emil = await open("/cxc/", "emil");
  await tap(carla, "Call: emil Example");
  await tap(emil, "Answer");
  let linphone = await startLinphone(settings.expert, "srtp", false);
  await tap(emil, "Transfer");
  await tap(emil, "Transfer: eva Example");
  await pickUp(linphone);
  await reads(emil, "was transferred");
  await talk(carla, linphone);
  await hangUp(carla, linphone);
  await linphone.stop();

  console.log("no encryption");
  linphone = await startLinphone(settings.expert, "none", true);
  await dialCarla(linphone);
  await linphone.logs(/Warning: 399 carewire "unencrypted_media: /);
  await reads(carla, "encryption (SRTP) switched off");
  await tap(carla, "Call: eva Example");
  await reads(carla.getByRole("status"), /encryption.*so the call was not connected/);
  await linphone.logs(/Carewire could not connect this call/);
  await linphone.stop();
} finally {
  await browser.close();
}
process.exit();
