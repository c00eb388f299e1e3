// What the tests of all pages share: opening a page as a person, finding things on it, and checking a screen.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

// Every page that is loaded has to be sent this and parse it, so it is the minified one.
const axe = readFileSync(new URL("node_modules/axe-core/axe.min.js", import.meta.url), "utf8");

export const phone = { width: 390, height: 844 };
export const desktop = { width: 1280, height: 800 };
const smallest = { width: 320, height: 568 };
// A desktop window at 200% zoom has half as many CSS pixels each way.
const zoomed = { width: desktop.width / 2, height: desktop.height / 2 };

// openPage returns a page in a browser profile of its own. Its uncaught errors
// and breaches of the content security policy fail the next checkScreen.
export async function openPage(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: phone, locale: "en-GB", reducedMotion: "reduce", ...options });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.stack));
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) page.problems.push(message.text());
  });
  await page.goto(url);
  return page;
}

// signIn goes from a page's welcome screen through the sign-in form, and back.
export async function signIn(page, username, password = "demo-password") {
  await page.locator(".doorway .button.primary").click();
  await page.locator("#username").fill(username);
  await submitPassword(page, password);
}

export async function submitPassword(page, password) {
  await page.locator("#password").fill(password);
  await page.keyboard.press("Enter");
  await page.locator(".header").waitFor();
}

// These look within a page or a part of one. A name is the button's whole name, or a pattern.
export const button = (within, name) => within.getByRole("button", { name, exact: typeof name === "string" });
export const tap = (within, name) => button(within, name).click();
export const text = (within, words) => within.getByText(words).filter({ visible: true }).first();
export const reads = (within, words) => text(within, words).waitFor();

// walk takes the steps in order, and then closes the browser. Each step gets the
// pages, which are named after their people. A failure prints what everyone sees.
export async function walk(browser, pages, steps, prepare) {
  try {
    await prepare?.();
    for (const [name, step] of Object.entries(steps)) {
      console.log(`${(performance.now() / 1000).toFixed(1)} s: ${name}`);
      await step(pages);
    }
  } catch (error) {
    for (const [name, page] of Object.entries(pages)) {
      console.log(`${name} sees:`, await page.locator("body").innerText(), page.problems);
    }
    throw error;
  } finally {
    await browser.close();
  }
}

// checkScreen fails unless what the page shows now meets WCAG 2.2 AA as far as
// axe can tell, fits 320 px and 200% zoom, and can be reached by keyboard.
// With SCREENSHOTS=DIR it also saves pictures at phone and desktop size.
export async function checkScreen(page, name) {
  await page.locator(".placeholder.loading").first().waitFor({ state: "detached" });
  const original = page.viewportSize();
  await photograph(page, name);
  for (const size of [zoomed, smallest]) {
    await page.setViewportSize(size);
    assert.deepEqual(await page.evaluate(overflowing), [], `${name} is wider than ${size.width} px`);
  }
  assert.deepEqual(await violations(page), [], `${name} breaks WCAG`);
  assert.deepEqual(await page.evaluate(mouseOnly), [], `${name} has controls that the keyboard cannot reach`);
  await page.setViewportSize(original);
  assert.deepEqual(page.problems, [], `${name} had errors`);
}

// checkServerPage holds a page that the server has written to the screen's width and to axe's default rules.
export async function checkServerPage(page, name) {
  await page.waitForLoadState();
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
  await addAxe(page);
  const found = await page.evaluate(() => window.axe.run({ preload: false }));
  assert.deepEqual(
    found.violations.map((v) => `${name}: ${v.id} at ${v.nodes[0].html}`),
    [],
  );
}

async function photograph(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  for (const [device, size] of Object.entries({ phone, desktop })) {
    await page.setViewportSize(size);
    const height = await page.evaluate(() => document.documentElement.scrollHeight);
    await page.setViewportSize({ ...size, height: Math.min(Math.max(height, size.height), 2 * size.height) });
    await page.screenshot({ path: join(folder, `${name}-${device}.png`) });
  }
}

async function addAxe(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe);
}

async function violations(page) {
  await addAxe(page);
  return page.evaluate(async () => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const result = await window.axe.run({ runOnly, resultTypes: ["violations"], preload: false });
    return result.violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
    );
  });
}

// overflowing runs in the page, and returns what makes it or its dialog scroll sideways.
function overflowing() {
  const frames = [document.documentElement, ...document.querySelectorAll("dialog[open]")];
  return frames
    .filter((frame) => frame.scrollWidth > frame.clientWidth)
    .map((frame) => {
      const beyond = (element) => element.getBoundingClientRect().right > frame.clientWidth;
      return ([...frame.querySelectorAll("*")].findLast(beyond) ?? frame).outerHTML.slice(0, 200);
    });
}

// mouseOnly runs in the page, and returns what looks clickable but takes no focus.
function mouseOnly() {
  const pointer = (element) => getComputedStyle(element).cursor === "pointer";
  return [...document.body.querySelectorAll("*")]
    .filter((element) => element.checkVisibility() && pointer(element) && !pointer(element.parentElement))
    .filter((element) => (element.control ?? element).tabIndex < 0)
    .map((element) => element.outerHTML.slice(0, 200));
}

// press reaches a control with the Tab key alone, and presses Enter on it.
export async function press(page, locator) {
  let control = await locator.elementHandle();
  const nextKey = (element) => {
    if (!element.isConnected) return undefined; // a page that was still loading has drawn it anew
    const position = document.activeElement.compareDocumentPosition(element);
    return position === 0 ? "Enter" : position & Node.DOCUMENT_POSITION_PRECEDING ? "Shift+Tab" : "Tab";
  };
  for (let presses = 0, key; key !== "Enter"; presses++) {
    assert.ok(presses < 100, `the Tab key never reaches ${locator}`);
    key = await control.evaluate(nextKey);
    if (key) await page.keyboard.press(key);
    else control = await locator.elementHandle();
  }
}
