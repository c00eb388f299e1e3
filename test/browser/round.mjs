// Nora makes her round, Rita follows her mother Berta's visits, and Cora sits at the office's desk.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createECDH, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { promisify } from "node:util";
import { launch, settings } from "./chromium.mjs";
import { deskShows, openDesk, openVisit, plan } from "./office.mjs";
import { button, checkScreen, checkServerPage, openPage, reads, signIn, tap, text, walk } from "./pages.mjs";

const browser = await launch();
const pages = {};
const rs = `${settings.url}/rs/`;
const office = "tel:+435550100";
const report = "She was <b>cheerful</b>, and had breakfast.";
const note = "The key safe sticks.";

const follow = (page, name) => page.getByRole("link", { name }).first().click();
const card = (subject) => pages.rita.getByRole("article", { name: subject });
const stored = (page) => page.evaluate(() => JSON.stringify(localStorage));
const clock = (time) => new Date(time).toLocaleTimeString("en-GB", { timeZone: "Europe/Vienna", timeStyle: "short" });

// oddPhone runs in the page. The phone's clock is three hours slow, and the test can read what it says in SIP.
function oddPhone() {
  const right = Date.now;
  Date.now = () => right() - 3 * 3_600_000;
  window.sip = [];
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) {
    window.sip.push(data);
    send.call(this, data);
  };
}

// turnAlertsOn has a local server stand in for the browser maker's push service, and returns it.
async function turnAlertsOn(page) {
  const service = createServer((_, response) => response.writeHead(201).end())
    .listen(0, "127.0.0.1")
    .unref();
  await once(service, "listening");
  const keys = {
    p256dh: createECDH("prime256v1").generateKeys("base64url"),
    auth: randomBytes(16).toString("base64url"),
  };
  const standIn = (json) => {
    let current = null;
    PushManager.prototype.getSubscription = async () => current;
    PushManager.prototype.subscribe = async () => {
      current = { ...json, toJSON: () => json, unsubscribe: async () => true };
      return current;
    };
  };
  await page.evaluate(standIn, { endpoint: `http://127.0.0.1:${service.address().port}/push`, keys });
  await follow(page, "Ask an expert");
  await checkScreen(page, "round-experts");
  await follow(page, "Back");
  await page.getByText("Settings and signing out").click();
  await tap(page, "Turn alerts on");
  await reads(page, "Turn alerts off");
  return service;
}

const morning = { id: "2027/1", start: 300, subject: "Morning care" };
const lunch = { id: "v-2", client: "c-2", start: 600, subject: "Lunch" };
const tea = { id: "v-4", client: "c-2", start: 1200, subject: "Tea" };
const times = {};

const steps = {
  async "the round comes with a first load of under 100 KB"() {
    const nora = await openPage(browser, "about:blank", {
      viewport: { width: 360, height: 740 },
      permissions: ["notifications"],
    });
    pages.nora = nora;
    await nora.context().addInitScript(oddPhone);
    const requests = [];
    const count = (request) => requests.push(request);
    nora.on("request", count);
    nora.on("response", (response) => response.url().includes("/round?") && nora.off("request", count));
    await nora.goto(rs);
    await signIn(nora, "nora", settings.password);
    await openVisit(nora, "Morning care");
    const sizes = await Promise.all(requests.map((request) => request.sizes()));
    const bytes = sizes.reduce((sum, size) => sum + size.responseHeadersSize + size.responseBodySize, 0);
    console.log(`${bytes} bytes`);
    assert.ok(bytes > 10_000 && bytes < 100_000);
    for (const fact of ["Berta Beispiel", "Musterstraße 4, 9999 Exampleton", "+43 555 0111", "Ring twice."]) {
      await reads(nora, fact);
    }
    assert.match(await nora.getByRole("link", { name: "Map" }).getAttribute("href"), /query=Musterstra/);
  },

  async "the daughter sees her set off, and never a step that was taken back"({ nora, rita }) {
    await reads(card("Morning care"), "Nora Notreal");
    await rita.evaluate(() => Object.assign(window, { neverReloaded: true }));
    await tap(nora, "Other steps");
    await tap(nora, "Not met");
    await tap(nora, "Record as not met");
    await tap(nora, "Undo");
    await tap(nora, "On my way");
    await tap(nora, "Other steps");
    await tap(nora, "Running late");
    await checkScreen(nora, "round-late");
    await tap(nora, /^15 min later/);
    await reads(card("Morning care"), /On the way|Running late/);
    await nora.reload(); // within the seconds in which it could be taken back
    await reads(card("Morning care"), "Running late");
  },

  async "a call about the visit leaves her draft as it was"({ nora }) {
    await nora.getByLabel("Report").fill(report);
    await tap(nora, "Call an expert about this visit");
    await reads(nora, "You are number 1 in the queue.");
    await tap(nora, "Cancel");
    const invite = await nora.evaluate(() => window.sip.find((message) => message.startsWith("INVITE")));
    assert.match(invite, /\r\nX-Care-Mission: 2027\/1\r\n/);
    await tap(nora, "Close");
    assert.equal(await nora.getByLabel("Report").inputValue(), report);
  },

  async "without a signal she goes on, also after a reload and in a second tab"({ nora }) {
    await nora.waitForFunction(() => navigator.serviceWorker.controller);
    await nora.context().setOffline(true);
    await tap(nora, "I have arrived");
    times.arrived = await text(nora, "Arrived at").innerText();
    assert.ok(
      [0, 30_000].some((ago) => times.arrived.endsWith(clock(Date.now() - ago))),
      times.arrived,
    );
    await nora.getByLabel("Washing").check();
    await nora.getByLabel("Note").fill(note);
    await tap(nora, "Visit done");
    await nora.getByLabel("Why not: A walk").fill("It rained");
    await checkScreen(nora, "round-visit");
    // What a closing page sends escapes Chromium's offline mode, so the time to take it back has to be over.
    await button(nora, "Undo").waitFor({ state: "detached" });
    await nora.reload();
    await reads(nora, "No connection.");
    await tap(nora, "Visit done");
    times.left = await text(nora, "Done at").innerText();
    await tap(nora, "Back to the round");
    await reads(nora, "Steps waiting on this phone: 2");

    const second = await nora.context().newPage();
    await second.goto(rs);
    await reads(second, "Steps waiting on this phone: 2");
    await nora.getByText("Settings and signing out").click();
    await tap(nora, "Sign out");
    await reads(nora.getByRole("dialog"), "not been sent: 2");
    await nora.keyboard.press("Escape");
    await checkScreen(nora, "round-offline");
    assert.equal(await text(card("Morning care"), "Running late").count(), 1);

    await nora.context().setOffline(false);
    await text(second, "Steps waiting").waitFor({ state: "detached" });
    await second.close();
  },

  async "the daughter has the report, and the office the times, services and note too"({ rita, cora }) {
    for (const words of [report, "Done: Washing", "Not done: A walk"]) await reads(card("Morning care"), words);
    assert.doesNotMatch(await rita.locator("main").innerText(), /key safe|It rained/);
    const page = await deskShows(cora, "/person?id=c-1", note);
    const events = await cora.locator(".events > li > p:first-child").allInnerTexts();
    assert.deepEqual(
      events.map((event) => /^(On the way|Running late|Arrived|Done)/.exec(event)?.[0]),
      ["On the way", "Running late", "Arrived", "Done"],
    );
    assert.ok(events[2].includes(times.arrived.slice(-5)) && events[3].includes(times.left.slice(-5)), `${events}`);
    for (const words of [report, note, "Washing: done", "A walk: not done (It rained)"])
      assert.ok(page.includes(words));
    await checkServerPage(cora, "the visit's record");
  },

  async "when nobody comes she is reminded, the daughter is told, and the office gets one task"({ nora, rita, cora }) {
    const pushed = once(await turnAlertsOn(nora), "request");
    await openVisit(nora, "Lunch");
    await plan(
      { id: "v-3", start: 1, subject: "Wound dressing" },
      { ...lunch, start: 900 },
      { ...tea, status: "canceled" },
    );
    for (const change of ["New time; it was to start at", "New in your round", "The office has canceled it"])
      await reads(nora, change);
    await tap(nora, "I have seen it");
    await follow(nora, "Back");
    await nora
      .getByRole("status")
      .filter({ hasText: "is overdue" })
      .getByRole("link", { name: "Show the visit" })
      .waitFor();
    await pushed;
    await checkScreen(nora, "round-reminded");

    await reads(card("Wound dressing"), "Missed");
    assert.equal(await card("Wound dressing").locator(`a[href="${office}"]`).count(), 1);
    await rita.getByRole("region", { name: "Important messages" }).getByRole("article").waitFor();
    await checkScreen(rita, "round-family");
    assert.ok(await rita.evaluate(() => window.neverReloaded));
    await deskShows(cora, "/", "Missed visit: Berta Beispiel");
    assert.equal(await cora.getByRole("link", { name: "Missed visit" }).count(), 1);
    await checkServerPage(cora, "the alarm");
  },

  async "a draft does not follow an id to another client"({ nora }) {
    await plan({ id: "v-5", start: 1500, subject: "Supper" });
    await openVisit(nora, "Supper");
    await nora.getByLabel("Report").fill("Meant for Berta");
    await plan({ id: "v-5", client: "c-2", start: 1500, subject: "Supper" });
    await nora.getByRole("heading", { name: "Jürgen Muster" }).waitFor();
    const leftover = nora.getByRole("alert").filter({ hasText: "Meant for Berta" });
    await leftover.waitFor();
    assert.equal(await nora.getByLabel("Report").inputValue(), "");
    await button(leftover, "Remove").click();
    await button(nora.getByRole("dialog"), "Remove").click();
    await follow(nora, "Back");
  },

  async "the office's own message shows on her round until she closes it"({ nora }) {
    await promisify(execFile)(settings.binary, ["notify", "sample", "e-1", "Do not enter", "--data", settings.data]);
    const message = nora.getByRole("status").filter({ hasText: "Do not enter" });
    await message.getByRole("button", { name: "Close" }).click();
    await message.waitFor({ state: "detached" });
  },

  async "steps outlast a session, as hers alone, and a refusal is shown"({ nora, cora }) {
    const events = "**/round/*/events?*";
    await nora.context().route(events, (route) => route.fulfill({ status: 503, json: {} }));
    await openVisit(nora, "Lunch");
    await tap(nora, "Other steps");
    await tap(nora, "Not met");
    await nora.getByRole("dialog").getByLabel("Note").fill("The blinds are down.");
    await tap(nora, "Record as not met");
    await nora.evaluate(async () => {
      const { access } = JSON.parse(localStorage.getItem("carewire.tokens"));
      await fetch("/oauth/logout", { method: "DELETE", headers: { Authorization: `Bearer ${access}` } });
    });
    await reads(nora, "This phone holds entries that were not sent");
    assert.doesNotMatch(await stored(nora), /Beispiel|Muster/);

    await signIn(nora, "rita", settings.password);
    await nora.goto(`${rs}#/`);
    await reads(nora, "you have no round");
    assert.doesNotMatch(await nora.locator("main").innerText(), /blinds|waiting|not accepted/);

    await nora.context().unroute(events);
    await nora.context().route(events, (route) => route.fulfill({ status: 404, json: {} }), { times: 1 });
    await nora.goto(`${rs}?user=nora`);
    await nora.locator("#password").fill(settings.password);
    await nora.keyboard.press("Enter");
    await reads(nora.getByRole("alert"), "Note: The blinds are down.");
    assert.equal(await nora.getByRole("alert").locator(`a[href="${office}"]`).count(), 1);
    await checkScreen(nora, "round-refused");
    await tap(nora, "Try again");
    assert.match(await deskShows(cora, "/person?id=c-2", "The blinds are down."), /Client not met/);
  },

  async "signing out leaves nothing of a client"({ nora }) {
    await openVisit(nora, "Wound dressing");
    await nora.getByLabel("Note").fill(note);
    await follow(nora, "Back");
    await nora.getByText("Settings and signing out").click();
    await tap(nora, "Sign out");
    await button(nora.getByRole("dialog"), /sign out/i).click();
    await button(nora, "Sign in").waitFor();
    assert.doesNotMatch(await stored(nora), /Beispiel|Muster|unsent/);
    assert.deepEqual(nora.problems, []);
  },
};

async function openRita() {
  pages.rita = await openPage(browser, `${settings.url}/app/`);
  await signIn(pages.rita, "rita", settings.password);
}

async function openCora() {
  pages.cora = await openDesk(browser);
}

await walk(browser, pages, steps, () => Promise.all([plan(morning, lunch, tea).then(openRita), openCora()]));
