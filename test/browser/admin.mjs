import assert from "node:assert/strict";
import { launch, settings } from "./chromium.mjs";
import { checkScreen, desktop, openPage, press, signIn } from "./pages.mjs";

const browser = await launch();
const page = await openPage(browser, `${settings.url}/admin/`, { viewport: desktop });
const button = (name, within = page) => within.getByRole("button", { name, exact: true });
const row = (text) => page.getByRole("row").filter({ hasText: text });
const dialog = page.getByRole("dialog");
const go = (name) => page.getByRole("link", { name, exact: true }).click();

async function fill(values) {
  for (const [label, value] of Object.entries(values)) await dialog.getByLabel(label, { exact: true }).fill(value);
}

async function finish(name = "Save") {
  await button(name, dialog).click();
  await dialog.waitFor({ state: "detached" });
}

async function overview() {
  await row("Leader").getByText("Running").waitFor();
  await row("Sample <b>Care</b>").getByText("Failing").waitFor();
  await row("DeliverTask").getByText("cannot be reached").waitFor();
  await page.getByText("Nobody is in a call.").waitFor();
  await page.getByRole("region", { name: "Busiest actors" }).getByRole("cell", { name: "node1" }).first().waitFor();
  await checkScreen(page, "admin-overview");

  await button("Try now: DeliverTask").click();
  await button("Give up: DeliverTask").click();
  await finish("Give up");
  await page.getByText("Nothing is stuck.").waitFor();
}

async function organizations() {
  await go("Organisations");
  await press(page, button("Add an organisation"));
  await fill({ Id: "sunrise", Name: "Hillside Care" });
  await button("Save", dialog).click();
  await dialog.getByRole("alert").getByText("exists already").waitFor();
  await fill({ Id: "hillside" });
  await button("Save", dialog).click();
  await dialog.getByText("Client secret").waitFor();
  await finish("Close");

  await button("Edit: Hillside Care").click();
  await fill({ "Time zone": "Europe/Paris" });
  await finish();
  await row("Hillside Care").getByText("Europe/Paris").waitFor();
}

async function people() {
  await go("People");
  await button("Add a person").click();
  await fill({ "First name": "Nora", "Last name": "Invented", Username: "nora", Password: settings.password });
  await dialog.getByLabel("Hillside Care").check();
  await checkScreen(page, "admin-person");
  await finish();
  await row("Nora Invented").getByText("hillside").waitFor();

  await button("Edit: Nora Invented").click();
  await dialog.getByLabel("Role").selectOption("Expert");
  await finish();
  await row("Nora Invented").getByText("Expert").waitFor();
  await checkScreen(page, "admin-people");

  await page.getByRole("searchbox").fill("erika");
  await row("Nora Invented").waitFor({ state: "detached" });
  await button("Edit: Erika Example").click();
  await button("Issue a password reset code", dialog).click();
  await dialog.getByText("Be sure whom you give it to").waitFor();
  await button("Issue a password reset code", dialog).click();
  await dialog.getByText("Valid until").waitFor();
  await finish("Close");
  await button("Edit: Erika Example").click();
  await dialog.getByLabel("Disable this account").check();
  await finish();
  await row("Erika Example").getByText("Disabled").waitFor();
}

async function clients() {
  await go("Clients");
  await button("Add a client").click();
  await fill({ Name: "Family portal", "Redirect addresses": "https://portal.example/back" });
  await button("Save", dialog).click();
  const secret = dialog.locator("dd").nth(1);
  const first = await secret.textContent();
  await finish("Close");

  await button("Edit: Family portal").click();
  await dialog.getByLabel("implicit").check();
  await finish();
  await row("Family portal").getByText("authorization_code, implicit").waitFor();
  await button("Edit: Family portal").click();
  await button("Replace the secret", dialog).click();
  await dialog.getByText("The old secret stops working").waitFor();
  await button("Replace the secret", dialog).click();
  assert.notEqual(await secret.textContent(), first);
  await finish("Close");

  await button("Deutsch").click();
  await button("Entfernen: Family portal").waitFor();
  await checkScreen(page, "admin-clients");
  await button("Entfernen: Family portal").click();
  await finish("Entfernen");
  await row("Family portal").waitFor({ state: "detached" });
}

try {
  await signIn(page, "ada", settings.password);
  for (const step of [overview, organizations, people, clients]) await step();

  await button("Abmelden").click();
  await signIn(page, "nora", settings.password);
  await page.getByText("This page is for administrators.").waitFor();
} finally {
  await browser.close();
}
