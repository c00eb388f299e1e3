// Chromium against the TURN server and the bridge. The Go test stands in for the signalling.
import { launch, settings } from "./chromium.mjs";

const browser = await launch();
try {
  const page = await browser.newPage();
  page.on("console", (message) => console.log(message.text()));
  await page.goto(settings.url);
  await page.evaluate(run, settings);
} finally {
  await browser.close();
}

async function run({ iceServers }) {
  const camera = await navigator.mediaDevices.getUserMedia({ audio: true, video: { width: 160, height: 120, frameRate: 10 } });

  async function post(path, body) {
    const reply = await fetch(path, { method: "POST", body });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${path}: ${text}`);
    return text;
  }

  async function until(what, check) {
    for (const deadline = Date.now() + 45_000; !(await check()); ) {
      if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    console.log(what);
  }

  // After a transfer, the statistics may still list the stream of the end that has left.
  async function stat(peer, type, kind) {
    const current = (s) => (peer.localDescription.sdp + peer.remoteDescription.sdp).includes(`a=ssrc:${s.ssrc} `);
    return [...(await peer.getStats()).values()].find((s) => s.type === type && s.kind === kind && current(s));
  }

  async function receives(peer, step) {
    for (const [kind, field] of [["video", "framesDecoded"], ["audio", "packetsReceived"]]) {
      const count = async () => (await stat(peer, "inbound-rtp", kind))?.[field] ?? 0;
      const before = await count();
      await until(`${step}: ${kind} ${field}`, async () => (await count()) >= before + 5);
    }
  }

  // The far end's RTCP reports show that it receives.
  async function isReceived(peer, step) {
    for (const kind of ["audio", "video"]) {
      await until(`${step}: a report on ${kind}`, () => stat(peer, "remote-inbound-rtp", kind));
    }
  }

  function connect(tracks, configuration) {
    const peer = new RTCPeerConnection(configuration);
    for (const track of tracks) peer.addTrack(track, camera);
    return peer;
  }

  async function offer(peer, device) {
    await peer.setLocalDescription();
    await peer.setRemoteDescription({ type: "answer", sdp: await post(`/${device}/offer`, peer.localDescription.sdp) });
  }

  async function answer(peer, device, last) {
    await peer.setRemoteDescription({ type: "offer", sdp: await post(`/${device}/invitation`, last) });
    await peer.setLocalDescription();
    await post(`/${device}/answer`, peer.localDescription.sdp);
  }

  for (const url of iceServers.at(-1).URLs.filter((url) => url.startsWith("turn:"))) {
    const { Username: username, Credential: credential } = iceServers.at(-1);
    const configuration = { iceTransportPolicy: "relay", iceServers: [{ urls: url, username, credential }] };
    const ends = [connect(camera.getTracks(), configuration), connect(camera.getTracks(), configuration)];
    for (const [from, to] of [ends, ends.toReversed()]) {
      await from.setLocalDescription();
      await until(`${url}: candidates`, () => from.localDescription.sdp.includes("typ relay"));
      await to.setRemoteDescription(from.localDescription);
    }
    for (const end of ends) await receives(end, url);
    if (url.endsWith("tcp")) {
      await post("/target/command", "dial");
      await answer(ends[0], "target", ends[0].localDescription.sdp);
      ends[1].close();
      await receives(ends[0], "transferred, with relay only");
    }
    for (const end of ends) end.close();
  }

  const caller = connect(camera.getAudioTracks());
  await offer(caller, "callee");
  caller.addTrack(camera.getVideoTracks()[0], camera);
  await offer(caller, "callee");
  await receives(caller, "calling, with video added");
  await isReceived(caller, "calling");
  for (const direction of ["inactive", "sendrecv"]) {
    for (const transceiver of caller.getTransceivers()) transceiver.direction = direction;
    await offer(caller, "callee");
  }
  await receives(caller, "after hold");
  caller.restartIce();
  await offer(caller, "callee");
  await receives(caller, "after an ICE restart");
  await post("/callee/command", "hold");
  await answer(caller, "callee");
  await post("/callee/command", "resume");
  await answer(caller, "callee");
  await receives(caller, "after the device's hold");
  caller.close();

  const callee = connect(camera.getTracks());
  await post("/caller/command", "dial");
  await answer(callee, "caller");
  await receives(callee, "called");
  await isReceived(callee, "called");
}
