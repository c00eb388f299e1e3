// Three carers want Eva, the only expert. Nora calls about a visit, and Cora sits at the office's desk.
import assert from "node:assert/strict";
import { spoilable } from "./assist-device.mjs";
import { launch, settings } from "./chromium.mjs";
import { deskShows, openDesk, openVisit, plan } from "./office.mjs";
import { button, checkScreen, openPage, phone, reads, signIn, tap, walk } from "./pages.mjs";

const browser = await launch();
const pages = {};
const advice = "Change the dressing daily.";

async function open(path, username, viewport = phone) {
  const page = await openPage(browser, settings.url + path, { viewport, permissions: ["notifications"] });
  pages[username] = page;
  await page.addInitScript(spoilable);
  await signIn(page, username, settings.password);
  return page;
}

async function queue(page, place) {
  await page.goto(`${settings.url}/rs/#/experts`);
  await tap(page, "Call any expert");
  await reads(page, `You are number ${place} in the queue.`);
}

async function answer(page, caller) {
  await page.getByRole("heading", { name: `Incoming call ${caller}` }).waitFor();
  await tap(page, "Answer");
  await page.getByLabel(`Video from ${caller}`).waitFor();
}

const placesOfButtons = (page) =>
  page.locator(".controls .button").evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));

const steps = {
  async "three carers wait, and see their places"() {
    await plan({ id: "v-1", start: 60, subject: "Wound dressing" });
    const [nora, carl, cleo] = [await open("/rs/", "nora"), await open("/rs/", "carl"), await open("/rs/", "cleo")];
    await openVisit(nora, "Wound dressing");
    await tap(nora, "Call an expert about this visit");
    await reads(nora, "You are number 1 in the queue.");
    await queue(cleo, 2);
    await queue(carl, 3);
    await checkScreen(carl, "queue-place");
  },

  async "one gives up, and the next moves up"({ carl, cleo }) {
    await tap(cleo, "Cancel");
    await reads(cleo, "The experts can see that you want to be called back.");
    await checkScreen(cleo, "queue-given-up");
    await reads(carl, "You are number 2 in the queue.");
  },

  async "one who loses his connection keeps his place"({ carl }) {
    await carl.evaluate(() => device.goOffline());
    await reads(carl, "There is no connection");
    const before = await carl.evaluate(() => Object.assign(device, { offline: false }).connections.length);
    await carl.waitForFunction((before) => device.connections.length > before, before);
  },

  async "the expert gets the first, and sees whom it is about and who waits"({ nora, carl }) {
    const eva = await open("/cxc/", "eva", { width: 1150, height: 640 });
    await answer(eva, "Nora Notreal");
    for (const page of [eva, nora]) await page.getByText("About Berta Beispiel").first().waitFor({ state: "attached" });
    await reads(eva, "Waiting in the queue: carl Example");
    await reads(carl, "You are number 1 in the queue.");
  },

  async "her pointer shows on the carer's own video"({ nora, eva }) {
    const pad = eva.getByRole("application");
    const { width, height } = await pad.boundingBox();
    const point = () => pad.click({ position: { x: width / 4, y: height * 0.75 } });
    await point();
    const dot = nora.getByRole("img", { name: "The expert points here" });
    const [x, y] = await dot.evaluate(({ style }) => [style.left, style.top].map(Number.parseFloat));
    assert.ok(Math.abs(x - 25) < 1 && Math.abs(y - 75) < 1, `it is at ${x}, ${y}`);
    await checkScreen(nora, "queue-pointer");
    await checkScreen(eva, "queue-about");
    await tap(nora, "Chat");
    await nora.locator(".dot").waitFor({ state: "detached" });
    await point();
    await reads(eva, "Nora Notreal does not see your pointer.");
    await tap(nora, "Chat");
  },

  async "no button moves"({ nora, eva }) {
    const before = await placesOfButtons(nora);
    await tap(nora, "Send photo");
    await tap(nora, "Sound only");
    await reads(nora, "Video is off.");
    await eva.getByLabel("Your message").fill(advice);
    await eva.keyboard.press("Enter");
    await tap(nora, "Chat (1)");
    assert.deepEqual(await placesOfButtons(nora), before);
    await checkScreen(nora, "queue-chat");
    await tap(nora, "Chat");
  },

  async "after a reload the chat and the drawing are there, with an offer to call again"({ nora, eva }) {
    await eva.locator(".stage").getByRole("img", { name: "Picture from Nora Notreal" }).waitFor();
    await tap(eva, "Freeze and draw");
    await tap(eva, "Send the picture");
    await nora.getByRole("dialog").getByRole("img", { name: "Picture from eva Example" }).waitFor();
    await tap(eva, "Save to the client’s record");
    await reads(eva.getByRole("dialog"), "Berta Beispiel · Wound dressing");
    await eva.getByLabel("Note").fill("It heals well.");
    nora.once("dialog", (dialog) => dialog.accept());
    await nora.reload();
    await reads(nora, "The call ended when this page was left or reloaded.");
    await reads(nora, advice);
    await nora.getByRole("img", { name: "Picture from eva Example" }).waitFor();
    await button(nora, "Call again").waitFor();
    await checkScreen(nora, "queue-reloaded");
  },

  async "the second is served, and the third called back"({ eva, carl, cleo }) {
    await answer(eva, "carl Example");
    assert.doesNotMatch(await eva.locator("main").innerText(), /Berta|dressing/);
    await tap(carl, "Hang up");
    assert.equal(await eva.getByLabel("Note").inputValue(), "It heals well.");
    assert.doesNotMatch(await eva.locator("body").innerText(), /Berta/);
    await tap(eva, "Cancel");
    const waiting = eva.getByRole("region", { name: "Waiting to be called back" });
    await button(waiting, "Call back: cleo Example").waitFor();
    assert.equal(await waiting.getByRole("listitem").count(), 1);
    await checkScreen(eva, "queue-callbacks");

    await cleo.waitForFunction(() => navigator.serviceWorker.controller);
    await cleo.evaluate(() => {
      Object.defineProperty(document, "hidden", { get: () => true });
      ServiceWorkerRegistration.prototype.showNotification = async (_, { body }) => Object.assign(device, { body });
    });
    await tap(waiting, "Call back: cleo Example");
    await cleo.waitForFunction(() => device.body === "Someone is calling you.");
    await answer(cleo, "eva Example");
    await tap(eva, "Hang up");
    await eva.getByText("Earlier calls").click();
    await reads(eva, "Outgoing · 1 min");
    assert.equal(await waiting.count(), 0);
  },

  async "what the expert chooses reaches the desk, and nothing else"({ eva }) {
    const cora = await openDesk(browser);

    await tap(eva, "Save to the client’s record");
    await tap(eva, "Save");
    await reads(eva, "Choose a picture, or write a note.");
    await eva.getByLabel("1. Picture from Nora Notreal").check();
    await eva.getByLabel("Note").fill("It heals well.");
    await checkScreen(eva, "queue-saving");
    await tap(eva, "Save");
    await reads(eva, "Saved, and on its way to the office.");

    const record = await deskShows(cora, "/person?id=c-1", "It heals well.");
    assert.match(record, /Consultation.*eva Example/);
    assert.doesNotMatch(record, /dressing daily/);
    const photos = cora.locator(".events img");
    assert.equal(await photos.count(), 1);
    await photos.scrollIntoViewIfNeeded();
    assert.ok((await photos.evaluate((photo) => photo.decode().then(() => photo.naturalWidth))) >= 480);
  },

  async "signing out leaves nothing of a call in the tab"({ nora }) {
    await nora.goto(`${settings.url}/rs/#/`);
    await nora.getByText("Settings and signing out").click();
    await tap(nora, "Sign out");
    await Promise.all([nora.waitForEvent("load"), tap(nora, "Yes, sign out")]);
    assert.doesNotMatch(await nora.evaluate(() => JSON.stringify(sessionStorage)), /dressing|data:image/);
  },
};

await walk(browser, pages, steps);
