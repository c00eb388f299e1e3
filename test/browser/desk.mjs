// Cora runs an agency from the desk alone, in German. Nora, a carer, has only her letter and her phone.
import assert from "node:assert/strict";
import { launch, settings } from "./chromium.mjs";
import { checkScreen, desktop, openPage, reads, submitPassword, tap, walk } from "./pages.mjs";

const browser = await launch();
const german = { locale: "de-AT", timezoneId: settings.zone };
const pages = { cora: await openPage(browser, settings.desk, { ...german, viewport: desktop }) };

const follow = async (page, ...names) => {
  for (const name of names) await page.getByRole("link", { name }).first().click();
};

async function check(page, words, name) {
  await reads(page, words);
  await page.waitForLoadState();
  await checkScreen(page, `desk-${name}`);
}

const steps = {
  async "she uploads a workbook with a series, says what a heading means, and confirms"({ cora }) {
    await cora.getByLabel("Benutzername").fill("cora");
    await cora.getByLabel("Passwort").fill(settings.password);
    await tap(cora, "Anmelden");
    await follow(cora, "Import");
    await cora.getByLabel("Tabellen").setInputFiles(settings.workbook);
    await check(cora, "Sicherung herunterladen", "import");
    await tap(cora, "Zeigen, was sich ändern würde");
    await cora.getByLabel("Wer kommt").selectOption({ label: "Pflegekraft" });
    await cora.getByRole("button", { name: "Neu prüfen" }).first().click();
    await cora.getByText("ist nicht bekannt").waitFor({ state: "detached" });
    await check(cora, "Serie · Morgenpflege", "preview");
    await tap(cora, "Jetzt importieren");
    await reads(cora, "Die Dateien sind importiert.");
  },

  async "she prints a letter, and the carer redeems it on her phone by its words"({ cora }) {
    await follow(cora, "Personen", "Notreal, Nora");
    const open = cora.getByRole("button", { name: "Brief öffnen" });
    for (let looks = 0; looks < 600 && !(await open.count()); looks++) await cora.reload();
    await open.click();
    await check(cora, "Ihr Zugang zur Pflege-App", "letter");
    const letter = await cora.getByRole("article").innerText();
    assert.ok(letter.includes("+43 555 0100"));
    const [haveCode, onward, iAmNew] = [...letter.matchAll(/„(.+?)“/g)].map((quoted) => quoted[1]);

    const nora = await openPage(browser, letter.match(/http\S+\/app\//)[0], german);
    pages.nora = nora;
    await nora.getByText(haveCode).click();
    await nora.getByLabel("Code").fill(await cora.locator(".code").innerText());
    await tap(nora, onward);
    await tap(nora, iAmNew);
    await nora.getByLabel("Benutzername").fill("nora");
    await nora.getByLabel("Passwort", { exact: true }).fill(settings.password);
    await nora.keyboard.press("Enter");
    await tap(nora, "Anmelden");
    await submitPassword(nora, settings.password);
    await nora.getByRole("link", { name: "Verband" }).waitFor();
    await follow(cora, "Personen");
    await check(cora, "hat ein Konto", "people");
  },

  async "tomorrow's visit goes to her, and her round changes by itself"({ cora, nora }) {
    await tap(nora, /^Morgen/);
    await follow(cora, "Heute", "Tag danach", "08:30 Berta Beispiel");
    await cora.getByLabel("Pflegekraft").selectOption({ label: "Notreal, Nora (7)" });
    await tap(cora, "Besuch dieser Pflegekraft geben");
    await check(cora, "Die Betroffenen werden benachrichtigt", "visit");
    await nora.getByRole("link", { name: "Morgenpflege" }).waitFor();
    await follow(cora, "Ganze Serie ändern");
    await check(cora, "Eine Änderung gilt ab jetzt", "series");
  },

  async "today's visit goes green on the board, without a reload"({ cora, nora }) {
    await follow(cora, "Heute");
    await check(cora, "Braucht Aufmerksamkeit", "board-late");
    assert.match(await cora.title(), /^\(1\) Heute/);
    await cora.evaluate(() => Object.assign(window, { neverReloaded: true }));
    await tap(nora, /^Heute/);
    await follow(nora, "Verband");
    await tap(nora, "Andere Schritte");
    await tap(nora, "Bin angekommen");
    await nora.getByLabel("Bericht").fill("Die Wunde heilt <gut>.");
    await tap(nora, "Besuch fertig");
    await cora.locator(".rounds li.good", { hasText: "erledigt" }).waitFor();
    assert.match(await cora.title(), /^Heute/);
    assert.ok(await cora.evaluate(() => window.neverReloaded));
    await check(cora, "Nora Notreal", "board");

    await cora.context().setOffline(true);
    await reads(cora, "Diese Seite ist nicht mehr aktuell");
    await cora.context().setOffline(false);
    await cora.locator(".rounds li.good a").click();
    await reads(cora, "Die Wunde heilt <gut>.");
  },

  async "her other pages are in order too"({ cora }) {
    await follow(cora, "Berta Beispiel");
    await check(cora, "Regelmäßige Besuche", "person");
    await follow(cora, "Angaben ändern");
    await check(cora, "Sprache der Briefe", "details");
    await follow(cora, "Heute", "An die Klienten dieses Tages schreiben");
    await cora.getByLabel("Betreff").fill("Schnee");
    await tap(cora, /^An alle senden/);
    await check(cora, "hat kein Konto", "circular");
    await follow(cora, "Verlauf");
    await check(cora, "Änderung im Büro", "history");
  },
};

await walk(browser, pages, steps);
