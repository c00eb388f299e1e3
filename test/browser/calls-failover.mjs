// A call goes on while the Go test kills the node of its actor.
import { once } from "node:events";
import { createInterface } from "node:readline";
import { browser, hasHungUp, open, sees } from "./calls-phones.mjs";
import { settings } from "./chromium.mjs";

const input = createInterface({ input: process.stdin });

async function ask(request) {
  console.log(request);
  const [answer] = await once(input, "line");
  return answer;
}

try {
  const client = await open("startJsSIP", settings.client);
  const expert = await open("startSIPjs", settings.expert);

  // An actor lands on any node, and the one that holds the pages' sockets is spared.
  for (let killed = false; !killed; ) {
    await client.evaluate((ext) => phone.call(ext), await expert.evaluate(() => phone.ext));
    await sees("the client sees the expert", client);
    killed = (await ask("kill")) === "killed";
    if (killed) {
      await sees("the client sees the expert without the node", client);
      await sees("the expert sees the client without the node", expert);
      await ask("resume");
      await sees("the client sees the expert once the call has resumed", client);
    }
    await client.evaluate(() => phone.hangUp());
    await hasHungUp(expert);
  }
} finally {
  input.close();
  await browser.close();
}
