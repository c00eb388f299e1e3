// A carer on Remote Support and two experts in the Care Expert Center. Every button is reached by keyboard.
import assert from "node:assert/strict";
import { spoilable } from "./assist-device.mjs";
import { launch, settings } from "./chromium.mjs";
import { button, checkScreen, openPage, phone, press, reads, signIn, walk } from "./pages.mjs";

const browser = await launch();
const pages = {};
// Wide enough for the chat beside the video, and low, so that there is little to paint.
const laptop = { width: 1150, height: 480 };

async function open(path, username, viewport, prepare) {
  const page = await openPage(browser, settings.url + path, { viewport });
  pages[username] = page;
  await page.addInitScript(spoilable);
  await prepare?.(page);
  await signIn(page, username, settings.password);
  return page;
}

const choose = (page, name) => press(page, button(page, name));
const missed = (page) => page.getByRole("region", { name: "Missed calls" });
const until = (page, holds, value) => page.waitForFunction(holds, value, { polling: 100 });

// sees waits until the video from someone shows further frames.
async function sees(page, name) {
  await page.evaluate(() => Object.assign(device, { frames: Infinity }));
  const advances = (label) => {
    const frames = document.querySelector(`[aria-label="${label}"]`)?.getVideoPlaybackQuality().totalVideoFrames ?? 0;
    device.frames = Math.min(device.frames, frames);
    return frames > device.frames + 2;
  };
  await until(page, advances, `Video from ${name}`);
}

async function say(page, text) {
  await page.getByLabel("Your message").fill(text);
  await page.keyboard.press("Enter");
}

// colourAt runs in the page. The place is given as shares of the picture's width and height.
async function colourAt(image, [x, y]) {
  await image.decode();
  const context = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
  context.drawImage(image, 0, 0);
  const [red, green, blue] = context.getImageData(x * image.naturalWidth, y * image.naturalHeight, 1, 1).data;
  if (red > 170 && blue < 90) return green > 150 ? "yellow" : "red";
  return `${red} ${green} ${blue}`;
}

// The page's first credentials are no longer valid, as after a long time in a pocket.
function withStaleCredentials(page) {
  const spoil = async (route) => {
    const self = await (await route.fetch()).json();
    const iceServers = self.iceServers.map((server) => ({ ...server, credential: "expired" }));
    await route.fulfill({ json: { ...self, sipPass: "changed-since", iceServers } });
  };
  return page.route("**/cxc/API/person", spoil, { times: 1 });
}

const steps = {
  async "the list of experts is live"({ carla }) {
    await reads(carla, "No expert is available just now");
    await checkScreen(carla, "rs-nobody");
    const eva = await open("/cxc/", "eva", laptop);
    await reads(eva, "You are available");
    await reads(carla, "Available now: 1");
    await reads(carla, "Wound care");
    await choose(eva, "Away");
    await reads(carla, "Available now: 0");
    await choose(carla, "Call any expert");
    await reads(carla, "You are number 1 in the queue.");
    await choose(carla, "Cancel");
    await button(eva, "Call back: Carla Placeholder").waitFor();
    await choose(carla, "I need no call back");
    await button(eva, "Call back: Carla Placeholder").waitFor({ state: "detached" });
    await choose(eva, "Available");
    await reads(carla, "Available now: 1");
    await checkScreen(carla, "rs-home");
  },

  async "a call rings with the caller's card"({ carla, eva }) {
    await choose(carla, "Call any expert");
    await reads(eva, "Sampleton <b>North</b>");
    assert.equal(await eva.locator("img.avatar").evaluate((photo) => photo.decode().then(() => photo.naturalWidth)), 8);
    const record = eva.getByRole("link", { name: "Open the record" });
    assert.equal(await record.getAttribute("href"), "https://office.example/people/e-3001");
    await until(eva, () => device.tones === 1);
    await checkScreen(eva, "cxc-ringing");
    await checkScreen(carla, "rs-calling");
    await choose(carla, "Cancel");
    await until(eva, () => device.tones === 0);
    await button(missed(eva), "Call back: Carla Placeholder").waitFor();
    await checkScreen(eva, "cxc-missed");
  },

  async "a call back goes on without a denied camera"({ carla, eva }) {
    await carla.evaluate(() => Object.assign(device, { cameraDenied: true }));
    await press(eva, button(missed(eva), "Call back: Carla Placeholder"));
    await choose(carla, "Answer");
    await reads(carla, "This page may not use the camera");
    await checkScreen(carla, "rs-camera-denied");
    await choose(carla, "Use sound only");
    await sees(carla, "Eva Fictional");
    await reads(eva, "Sound, without video");
    const [picker] = await Promise.all([carla.waitForEvent("filechooser"), choose(carla, "Send photo")]);
    await picker.setFiles({ name: "photo.jpg", mimeType: "image/jpeg", buffer: Buffer.from("no picture") });
    await reads(carla, "That picture could not be read");
    await picker.setFiles({ name: "photo.png", mimeType: "image/png", buffer: Buffer.from(settings.photo, "base64") });
    await eva.locator(".stage").getByRole("img", { name: "Picture from Carla Placeholder" }).waitFor();
    await carla.evaluate(() => Object.assign(device, { cameraDenied: false }));
    await choose(carla, "Start camera");
    await sees(eva, "Carla Placeholder");
    await choose(eva, "Hang up");
    await reads(carla, "The call with Eva Fictional has ended.");
    await reads(eva, "Spoken since");
  },

  async "both see each other, and can mute and switch camera"({ carla, eva }) {
    await choose(carla, "Call any expert");
    await choose(eva, "Answer");
    await sees(eva, "Carla Placeholder");
    await sees(carla, "Eva Fictional");
    const { iceServers } = await carla.evaluate(() => device.connection().getConfiguration());
    assert.ok(iceServers.length > 0 && iceServers.every(({ credential }) => credential !== "expired"));

    await choose(eva, "Mute");
    await until(eva, () => !device.sent("audio").enabled);
    const unplugged = await eva.evaluate(() => {
      const microphone = device.sent("audio");
      microphone.stop();
      microphone.dispatchEvent(new Event("ended"));
      return microphone.id;
    });
    await until(eva, (unplugged) => device.sent("audio").id !== unplugged && !device.sent("audio").enabled, unplugged);
    await until(carla, () => device.sent("video").getSettings().facingMode === "environment");
    await choose(carla, "Switch camera");
    await until(carla, () => device.sent("video")?.getSettings().facingMode === "user");
    await sees(eva, "Carla Placeholder");
  },

  async "messages stay text"({ carla, eva }) {
    const text = "<img src=x> javascript:alert(1) Größe, see https://office.example/dressing.";
    await say(eva, text);
    await reads(carla, text);
    await checkScreen(carla, "rs-call");
    await choose(carla, "Chat (1)");
    const links = await carla
      .getByRole("log")
      .locator("a, img")
      .evaluateAll((all) => all.map(({ href }) => href));
    assert.deepEqual(links, ["https://office.example/dressing"]);
    await say(carla, "Thank you");
    await reads(eva, "Thank you");
    await checkScreen(carla, "rs-chat");
    await choose(carla, "Chat");
    await checkScreen(eva, "cxc-call");
  },

  async "a drawing appears on the carer's side"({ carla, eva }) {
    await choose(eva, "Freeze and draw");
    const sheet = eva.getByRole("application");
    await press(eva, sheet); // Enter lowers the pen in the middle
    for (let i = 0; i < 8; i++) await eva.keyboard.press("ArrowDown");
    await eva.keyboard.press("Space");
    await choose(eva, "Freehand");
    await choose(eva, "Red");
    const { x, y, width, height } = await sheet.boundingBox();
    await eva.mouse.move(x + width * 0.1, y + height * 0.8);
    await eva.mouse.down();
    await eva.mouse.move(x + width * 0.3, y + height * 0.8, { steps: 3 });
    await eva.mouse.up();
    await reads(eva, "Marks: 2");
    await checkScreen(eva, "cxc-drawing");
    await choose(eva, "Send the picture");

    const picture = carla.getByRole("dialog").getByRole("img", { name: "Picture from Eva Fictional" });
    assert.equal(await picture.evaluate(colourAt, [0.5, 0.6]), "yellow");
    assert.equal(await picture.evaluate(colourAt, [0.2, 0.8]), "red");
    await checkScreen(carla, "rs-drawing");
    await choose(carla, "Close");
  },

  async "hold silences both sides, and keeps a mute"({ carla, eva }) {
    await choose(eva, "Hold");
    await reads(carla, "Eva Fictional has put you on hold");
    await until(carla, () => !device.sent("audio").enabled && !device.sent("video").enabled);
    await checkScreen(carla, "rs-held");
    await choose(eva, "Hold");
    await sees(carla, "Eva Fictional");
    await until(carla, () => device.sent("audio").enabled && device.sent("video").enabled);
    assert.equal(await eva.evaluate(() => device.sent("audio").enabled), false);
  },

  async "a poor link offers sound with photos"({ carla, eva }) {
    await carla.evaluate(() => Object.assign(device, { slow: true }));
    await reads(carla, "The connection is poor.");
    await checkScreen(carla, "rs-poor-link");
    await choose(carla, "Use sound and photos");
    await reads(eva, "Sound, without video");
    await choose(carla, "Send photo");
    await eva.locator(".stage").getByRole("img", { name: "Picture from Carla Placeholder" }).waitFor();
    assert.equal(await button(eva, "Freeze and draw").isEnabled(), true);
    await carla.evaluate(() => Object.assign(device, { slow: false }));
    await choose(carla, "Sound only");
    await sees(eva, "Carla Placeholder");
  },

  async "the call outlives its sockets and its path"({ carla, eva }) {
    await carla.evaluate(() => device.goOffline());
    await reads(carla, "You can go on talking");
    await carla.evaluate(() => device.cutPath());
    await reads(carla, "The connection has dropped");
    const before = await carla.evaluate(() => [device.connections.length, device.path()]);
    await carla.evaluate(() => Object.assign(device, { offline: false }));
    await until(carla, ([count, path]) => device.connections.length === count && device.path() !== path, before);
    await carla.getByText("The connection has dropped").waitFor({ state: "detached" });
    await sees(eva, "Carla Placeholder");
    await say(eva, "Welcome back");
    await reads(carla, "Welcome back");
  },

  async "a call that is lost is dialled again"({ carla, eva }) {
    const before = await carla.evaluate(() => device.connections.length);
    await carla.evaluate(() => {
      device.goOffline();
      device.failPath();
      device.offline = false;
    });
    await until(carla, (before) => device.connections.length > before, before);
    await sees(carla, "Eva Fictional");
    await sees(eva, "Carla Placeholder");
    await reads(eva, "Welcome back");
    assert.equal(await eva.evaluate(() => device.sent("audio").enabled), false);
  },

  async "a transfer can be declined, and then taken"({ carla, eva }) {
    const emil = await open("/cxc/", "emil", laptop);
    await choose(eva, "Transfer");
    await button(eva, "Transfer: Emil Invented").waitFor();
    await checkScreen(eva, "cxc-transfer");
    await choose(eva, "Transfer: Emil Invented");
    await choose(emil, "Decline");
    await reads(eva, "Emil Invented did not take the call");
    await choose(eva, "Transfer");
    await choose(eva, "Transfer: Emil Invented");
    await choose(emil, "Answer");
    await reads(eva, "The call with Carla Placeholder was transferred.");
    await sees(emil, "Carla Placeholder");
    await sees(carla, "Emil Invented");
    await say(emil, "Emil here");
    await reads(carla, "Emil here");
  },

  async "hanging up releases every camera and microphone"({ carla, eva, emil }) {
    await choose(carla, "Hang up");
    await reads(emil, "The call with Carla Placeholder has ended.");
    for (const page of [carla, eva, emil]) {
      await until(page, () => device.tracks.every(({ readyState }) => readyState === "ended"));
      assert.deepEqual(page.problems, []);
    }
    await press(carla, carla.getByText("Settings and signing out"));
    await choose(carla, "Deutsch");
    await reads(carla, "Das Gespräch mit Emil Invented ist beendet.");
    await checkScreen(carla, "rs-after");
  },
};

await walk(browser, pages, steps, () => open("/rs/", "carla", phone, withStaleCredentials));
