// Someone who is not signed in.
import { test } from "node:test";
import { app, browser, check, follow, see } from "./app-story.mjs";
import { settings } from "./chromium.mjs";
import { openPage, press } from "./pages.mjs";

test("the app speaks the browser's language, in dark colours too, and takes no sign-in that it did not begin", async () => {
  const page = await openPage(browser, `${app}?code=other&state=other`, { locale: "de-CH", colorScheme: "dark" });
  await check(page, "Die Anmeldung hat nicht geklappt", "welcome-dark");
  await page.context().close();
});

test("the API reference finds a route, and leads to its objects", async () => {
  const page = await openPage(browser, `${settings.url}/docs/`);
  await page.getByLabel("Search").fill("post tasks");
  await press(page, page.locator("summary", { hasText: "Ask the care organisation for something" }));
  await check(page, "Idempotency-Key", "docs");
  await follow(page, "TrackedTask");
  await see(page, "requestId");
  await check(page, "resolutionComment", "docs-object");
  await page.context().close();
});
