import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { build } from "esbuild";
import { launch, settings } from "./chromium.mjs";

const bundle = await build({ entryPoints: ["calls-page.mjs"], bundle: true, write: false });
const browser = await launch();
const context = await browser.newContext({ bypassCSP: true });
const pages = [];

async function open(start, token) {
  const page = await context.newPage();
  await page.goto(`${settings.url}/healthz`);
  await page.addScriptTag({ content: bundle.outputFiles[0].text });
  await page.evaluate(([start, token]) => phone[start](token), [start, token]);
  pages.push(page);
  return page;
}

// eventually returns the first value of read that suits.
async function eventually(what, page, read, suits) {
  for (const deadline = Date.now() + 60_000; ; await pause(100)) {
    const value = await page.evaluate(read);
    if (suits(value)) return value;
    for (const each of pages) assert.deepEqual(await each.evaluate(() => phone.problems), [], what);
    assert.ok(Date.now() < deadline, `${what}: still ${JSON.stringify(value)}`);
  }
}

// sees waits until a page has decoded further frames.
async function sees(what, page) {
  const read = () => phone.video();
  const first = await eventually(what, page, read, (video) => video.frames > 0);
  return eventually(what, page, read, (video) => video.frames > first.frames + 2);
}

const hasHungUp = (page) => eventually("the call ends", page, () => phone.inCall, (inCall) => !inCall);

try {
  const client = await open("startJsSIP", settings.client);
  const expert = await open("startSIPjs", settings.expert);
  const carer = await open("startJsSIP", settings.carer);

  await client.evaluate(() => phone.call("experts"));
  const fromExpert = await sees("the client sees the expert", client);
  assert.notEqual(fromExpert.path, "relay");
  await sees("the expert sees the client", expert);

  await client.evaluate(() => phone.hold());
  await client.evaluate(() => phone.resume());
  await sees("the client sees the expert after a hold", client);

  const png = await expert.evaluate(async () => {
    const png = document.createElement("canvas").toDataURL("image/png");
    const { fileId } = await (await phone.api("data", { method: "PUT", body: png })).json();
    await phone.send(JSON.stringify({ type: "screenshot", fileId }));
    return png;
  });
  const [message] = await eventually("the screenshot is announced", client, () => phone.messages, (all) => all.length > 0);
  const fetched = await client.evaluate(async (path) => {
    const body = await (await phone.api(path)).text();
    return [body, (await phone.api(path, { method: "DELETE" })).ok, (await phone.api(path)).status];
  }, `data/${JSON.parse(message).fileId}`);
  assert.deepEqual(fetched, [png.split(",")[1], true, 404]);

  await expert.evaluate((ext) => void phone.transfer(ext), await carer.evaluate(() => phone.ext));
  await sees("the carer sees the client after the transfer", carer);
  assert.notEqual((await sees("the client sees the carer after the transfer", client)).ssrc, fromExpert.ssrc);
  await hasHungUp(expert);

  // Now the one who stays has the other DTLS role, and the target is SIP.js.
  await client.evaluate((ext) => phone.transfer(ext), await expert.evaluate(() => phone.ext));
  await hasHungUp(client);
  await sees("the expert sees the carer after the second transfer", expert);
  await sees("the carer sees the expert after the second transfer", carer);
  await carer.evaluate(() => phone.hangUp());
  await hasHungUp(expert);

  for (const page of [client, expert]) {
    await page.evaluate(() => {
      phone.policy = "relay";
      phone.usePolicy?.();
    });
  }
  await client.evaluate((ext) => phone.call(ext), await expert.evaluate(() => phone.ext));
  assert.equal((await sees("the client sees the expert through the relay", client)).path, "relay");
  assert.equal((await sees("the expert sees the client through the relay", expert)).path, "relay");
  await client.evaluate(() => phone.hangUp());
  await hasHungUp(expert);
} finally {
  await browser.close();
}
