// From the address that a first start prints to a client who sees her visit, with nothing but a browser.
import assert from "node:assert/strict";
import { launch, settings } from "./chromium.mjs";
import { checkScreen, desktop, openPage, submitPassword, tap } from "./pages.mjs";

// The browser trusts what the test's authority has signed, and no other certificate.
const browser = await launch(`--ignore-certificate-errors-spki-list=${settings.signer}`);
const desk = await openPage(browser, settings.setup, { viewport: desktop });
let phone;

const follow = (name) => desk.getByRole("link", { name }).first().click();
async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) {
    await page
      .getByLabel(new RegExp(`^\\s*${label}`))
      .filter({ visible: true })
      .last()
      .fill(value);
  }
}

try {
  await fill(desk, { "First name": "Ada", "Last name": "Madeup", Username: "ada", Password: settings.password });
  await checkScreen(desk, "first-setup");
  await tap(desk, "Make the account");
  await submitPassword(desk, settings.password);

  await desk.getByText("Nobody can sign in at Care Office yet").waitFor();
  await desk.getByText("two homes cannot reach each other").waitFor();
  await checkScreen(desk, "first-checklist");
  await tap(desk, "Edit sunrise");
  await fill(desk.getByRole("dialog"), { Name: "Sunrise Home Care", "Phone number": "+43 555 0300" });
  await tap(desk, "Save");
  await desk.getByText("Sunrise Home Care, +43 555 0300").waitFor();
  await tap(desk, "Add a coordinator");
  await fill(desk.getByRole("dialog"), { Username: "cora", Password: settings.password });
  await tap(desk, "Save");
  await desk.getByText("cora", { exact: true }).waitFor();
  await follow("Open Care Office");

  await fill(desk, { Username: "cora", Password: settings.password });
  await tap(desk, "Sign in");
  await follow("People");
  await follow("Add a person");
  await fill(desk, { "First name": "Erika", "Last name": "Beispiel" });
  await tap(desk, "Save");
  await follow("Plan a visit");
  const date = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 10);
  await fill(desk, { Subject: "Morning care", Date: date, From: "08:00", To: "09:00" });
  await tap(desk, "Save");
  await follow("Erika Beispiel");
  const open = desk.getByRole("button", { name: "Open the letter" });
  await desk.getByRole("heading", { name: "Erika Beispiel" }).waitFor();
  for (let looks = 0; looks < 600 && !(await open.count()); looks++) await desk.reload();
  await open.click();
  const letter = await desk.getByRole("article").innerText();
  const app = new URL("/app/", settings.setup).href;
  for (const words of ["Sunrise Home Care", "+43 555 0300", app]) assert.ok(letter.includes(words), words);

  phone = await openPage(browser, `${app}#/code?code=${await desk.locator(".code").innerText()}`);
  const [, onward, iAmNew] = [...letter.matchAll(/“(.+?)”/g)].map((quoted) => quoted[1]);
  const asNew = phone.getByRole("button", { name: iAmNew });
  await asNew
    .or(phone.getByRole("button", { name: onward }))
    .first()
    .waitFor();
  if (!(await asNew.count())) await tap(phone, onward);
  await asNew.click();
  await fill(phone, { Username: "erika", Password: settings.password });
  await phone.keyboard.press("Enter");
  await tap(phone, "Sign in");
  await submitPassword(phone, settings.password);
  await phone.getByText("Morning care").first().waitFor();
  assert.deepEqual([...desk.problems, ...phone.problems], []);
} catch (error) {
  console.log("The page shows:", await (phone ?? desk).locator("body").innerText());
  throw error;
} finally {
  await browser.close();
}
