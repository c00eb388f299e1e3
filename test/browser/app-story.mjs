// What the Care App's stories share: one browser, the desk, and ways to name things as a person would.
import { after } from "node:test";
import { launch, settings } from "./chromium.mjs";
import { checkScreen, openPage, press, signIn } from "./pages.mjs";

export const browser = await launch();
export const app = `${settings.url}/app/`;

after(() => browser.close());

export const button = (page, name) => page.getByRole("button", { name, exact: true }).first();
export const link = (page, name) => page.getByRole("link", { name }).first();
export const heading = (page, name) => page.getByRole("heading", { name, level: 1 });
export const see = (page, text) => page.getByText(text).first().waitFor();

export async function signedIn(username, options, password) {
  const page = await openPage(browser, app, options);
  await signIn(page, username, password);
  await heading(page, /^Hello/).waitFor();
  return page;
}

// follow goes along links by keyboard.
export async function follow(page, ...names) {
  for (const name of names) {
    const before = page.url();
    const target = link(page, name);
    if (new URL(await target.getAttribute("href"), before).href === before) continue;
    await press(page, target);
    await page.waitForFunction(() => document.activeElement.matches("h1"));
  }
}

// check waits for a text that shows the screen is complete, and checks the screen.
export async function check(page, text, name) {
  await see(page, text);
  await checkScreen(page, `app-${name}`);
}

// dayFromNow is a day in the sample agency's zone, as a date field takes it.
export function dayFromNow(days) {
  return new Date(Date.now() + days * 86_400_000).toLocaleDateString("sv", { timeZone: "Europe/Vienna" });
}

export async function openVisit(page, day, subject) {
  await page.goto(`${app}#/calendar?day=${day}`);
  await page.locator("h2", { hasText: new RegExp(` ${Number(day.slice(8))} `) }).waitFor();
  await follow(page, subject);
}

// decide is the coordinator, who answers a task at the Care Office desk.
export async function decide(task, action, reply) {
  const desk = await openPage(browser, settings.desk);
  await desk.getByLabel("Username").fill("cora");
  await desk.getByLabel("Password").fill("demo-password");
  await desk.keyboard.press("Enter");
  await link(desk, task).click();
  await desk.getByLabel("Reply").fill(reply);
  await button(desk, action).click();
  await see(desk, "The task is resolved");
  await desk.context().close();
}
