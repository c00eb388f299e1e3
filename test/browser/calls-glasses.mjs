// A page and two baresips call each other. One speaks DTLS-SRTP; the other needs the bridge.
import assert from "node:assert/strict";
import { connect } from "node:net";
import { browser, eventually, flows, hasHungUp, open, sees } from "./calls-phones.mjs";
import { settings } from "./chromium.mjs";

// command sends one of baresip's commands as a netstring, and returns what it printed.
async function command(glasses, name, params) {
  const request = JSON.stringify({ command: name, params });
  const socket = connect(glasses.controlPort, "127.0.0.1").setEncoding("utf8");
  socket.write(`${request.length}:${request},`);
  let heard = "";
  for await (const piece of socket) {
    heard += piece;
    const response = heard.match(/\{"response":true.*?"\},/s); // events come in between
    if (response) return JSON.parse(response[0].slice(0, -1)).data;
  }
  throw new Error(`baresip did not answer ${name}`);
}

async function received(glasses) {
  const count = async (name, pattern) => Number((await command(glasses, name)).match(pattern)?.[1] ?? 0);
  return {
    frames: await count("video_debug", /vidisp:.* frames=(\d+)/),
    sounds: await count("audio_debug", /rx:.* time = ([\d.]+) sec/s),
  };
}

async function talk(what, page, glasses) {
  assert.equal((await sees(`${what}: the page receives`, page)).bridged, glasses.bridged, what);
  await flows(`${what}: the glasses receive`, () => received(glasses));
}

const isIdle = (glasses) =>
  eventually(
    "the glasses hang up",
    () => command(glasses, "listcalls"),
    (list) => list.includes("calls (0)"),
  );

try {
  const page = await open("startJsSIP", settings.expert);
  const ext = await page.evaluate(() => phone.ext);
  const { direct, plain } = settings;

  const expect = (glasses) => page.evaluate((one) => (phone.onePath = one), glasses === direct);

  for (const glasses of [direct, plain]) {
    await expect(glasses);
    await command(glasses, "dial", ext);
    await talk(`${glasses.name} calls`, page, glasses);
    await command(glasses, "hangup");
    await hasHungUp(page);
  }

  await page.evaluate((ext) => phone.call(ext), plain.ext);
  await talk("plain is called", page, plain);
  await page.evaluate(() => phone.hold());
  await page.evaluate(() => phone.resume());
  await talk("after the page's hold", page, plain);
  await page.evaluate(() => phone.restartIce());
  await talk("after an ICE restart", page, plain);
  for (const name of ["hold", "resume"]) {
    await command(plain, name);
    await eventually(
      name,
      () => page.evaluate(() => phone.held),
      (held) => held === (name === "hold"),
    );
  }
  await talk("after the glasses' hold", page, plain);
  await page.evaluate(() => phone.hangUp());
  await isIdle(plain);

  await expect(direct);
  await page.evaluate((ext) => phone.call(ext), direct.ext);
  await talk("direct is called", page, direct);
  await page.evaluate(() => phone.hangUp());
  await isIdle(direct);
  await expect(plain);

  // Transfers put the bridge into a call that had none, and give its plain end another page.
  const carer = await open("startSIPjs", settings.carer);
  const carerExt = await carer.evaluate(() => phone.ext);
  await page.evaluate((ext) => phone.call(ext), carerExt);
  await sees("the page sees the carer", page);
  await carer.evaluate((ext) => void phone.transfer(ext), plain.ext);
  await hasHungUp(carer);
  await talk("transferred to plain", page, plain);
  await page.evaluate((ext) => phone.transfer(ext), carerExt);
  await hasHungUp(page);
  await talk("plain is transferred", carer, plain);
  await command(plain, "hangup");
  await hasHungUp(carer);
} finally {
  await browser.close();
}
