// JsSIP and SIP.js call each other: directly, after transfers, and through the relay.
import assert from "node:assert/strict";
import { browser, eventually, hasHungUp, open, sees } from "./calls-phones.mjs";
import { settings } from "./chromium.mjs";

try {
  const client = await open("startJsSIP", settings.client);
  const expert = await open("startSIPjs", settings.expert);
  const carer = await open("startJsSIP", settings.carer);

  await client.evaluate(() => phone.call("experts"));
  const fromExpert = await sees("the client sees the expert", client);
  assert.equal(fromExpert.relay, undefined);
  await sees("the expert sees the client", expert);

  await client.evaluate(() => phone.hold());
  await client.evaluate(() => phone.resume());
  await sees("the client sees the expert after a hold", client);

  const png = await expert.evaluate(async () => {
    const png = document.createElement("canvas").toDataURL("image/png");
    const { fileId } = await (await phone.api("data", { method: "PUT", body: png })).json();
    await phone.send(JSON.stringify({ type: "screenshot", fileId }));
    return png;
  });
  const [message] = await eventually(
    "the screenshot is announced",
    () => client.evaluate(() => phone.messages),
    (all) => all.length > 0,
  );
  const fetched = await client.evaluate(
    async (path) => {
      const body = await (await phone.api(path)).text();
      return [body, (await phone.api(path, { method: "DELETE" })).ok, (await phone.api(path)).status];
    },
    `data/${JSON.parse(message).fileId}`,
  );
  assert.deepEqual(fetched, [png.split(",")[1], true, 404]);

  await expert.evaluate((ext) => void phone.transfer(ext), await carer.evaluate(() => phone.ext));
  await sees("the carer sees the client after the transfer", carer);
  assert.notEqual((await sees("the client sees the carer after the transfer", client)).ssrc, fromExpert.ssrc);
  await hasHungUp(expert);

  // Now the one who stays has the other DTLS role, and the target is SIP.js.
  await client.evaluate((ext) => phone.transfer(ext), await expert.evaluate(() => phone.ext));
  await hasHungUp(client);
  await sees("the expert sees the carer after the second transfer", expert);
  await sees("the carer sees the expert after the second transfer", carer);
  await carer.evaluate(() => phone.hangUp());
  await hasHungUp(expert);

  await client.evaluate(() => (phone.relay = "tcp"));
  await expert.evaluate(() => (phone.relay = "udp"));
  await client.evaluate((ext) => phone.call(ext), await expert.evaluate(() => phone.ext));
  assert.equal((await sees("the client sees the expert through the relay", client)).relay, "tcp");
  assert.equal((await sees("the expert sees the client through the relay", expert)).relay, "udp");
  await client.evaluate(() => phone.hangUp());
  await hasHungUp(expert);
} finally {
  await browser.close();
}
