// What the scripts about calls share: pages with a phone in them, and ways to wait for one.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { build } from "esbuild";
import { launch, settings } from "./chromium.mjs";

const bundle = await build({ entryPoints: ["calls-page.mjs"], bundle: true, write: false });
export const browser = await launch();
const context = await browser.newContext({ bypassCSP: true });

// open returns a page whose phone has registered.
export async function open(start, token) {
  const page = await context.newPage();
  await page.goto(`${settings.url}/healthz`);
  await page.addScriptTag({ content: bundle.outputFiles[0].text });
  await page.evaluate(([start, token]) => phone[start](token), [start, token]);
  return page;
}

// eventually returns the first value of read that suits.
export async function eventually(what, read, suits) {
  for (const deadline = Date.now() + 60_000; ; await pause(100)) {
    const value = await read();
    if (suits(value)) return value;
    for (const page of context.pages()) assert.deepEqual(await page.evaluate(() => phone.problems), [], what);
    assert.ok(Date.now() < deadline, `${what}: still ${JSON.stringify(value)}`);
  }
}

// flows waits until further frames have been decoded, and further sound has come.
export async function flows(what, read) {
  const first = await eventually(what, read, (now) => now.frames > 0 && now.sounds > 0);
  return eventually(what, read, (now) => now.frames > first.frames + 2 && now.sounds > first.sounds);
}

export const sees = (what, page) => flows(what, () => page.evaluate(() => phone.received()));

export function hasHungUp(page) {
  return eventually("the call ends", () => page.evaluate(() => !phone.inCall), Boolean);
}
