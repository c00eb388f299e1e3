// What the walks with a Care Office share.
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { settings } from "./chromium.mjs";
import { desktop, openPage } from "./pages.mjs";

// openDesk returns the page of Cora, the coordinator, signed in.
export async function openDesk(browser) {
  const page = await openPage(browser, settings.desk, { viewport: desktop });
  await page.getByLabel("Username").fill("cora");
  await page.getByLabel("Password").fill(settings.password);
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: "Tasks" }).waitFor();
  return page;
}

// plan is the coordinator, who imports visits from a spreadsheet. Each starts in so many seconds.
export async function plan(...visits) {
  const time = (seconds) => new Date(Date.now() + seconds * 1000).toISOString().replace(/\.\d+/, "");
  const rows = visits.map(({ id, client = "c-1", start, subject, carer = "Nora Notreal", status = "planned" }) =>
    [id, client, time(start), time(start + 1800), subject, carer, status, "Washing; A walk", "Ring twice."].join(),
  );
  const sheet = `${settings.office}.csv`;
  writeFileSync(sheet, ["id,client,from,to,subject,caregiver,status,services,description", ...rows].join("\n"));
  await promisify(execFile)(settings.binary, ["office", "import", sheet, "--confirm", "--data", settings.office]);
}

// Near midnight a visit in some minutes is tomorrow's, and one that has just been planned may not be there yet.
export async function openVisit(page, subject) {
  await page.goto(`${settings.url}/rs/#/`);
  const link = page.getByRole("link", { name: subject }).first();
  const appears = () =>
    link.waitFor({ timeout: 1000 }).then(
      () => true,
      () => false,
    );
  for (let turn = 0; turn < 60 && !(await appears()); turn++)
    await page.getByRole("button", { name: turn % 2 ? /^Today/ : /^Tomorrow/ }).click();
  await link.click();
}

// Not every page of the desk is live, so the coordinator looks again.
export async function deskShows(page, path, words) {
  const deadline = Date.now() + 60_000;
  do await page.goto(settings.desk + path);
  while (!(await page.getByText(words).filter({ visible: true }).count()) && Date.now() < deadline);
  return page.locator("main").innerText();
}
