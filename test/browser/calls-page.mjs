// The phones of calls-phones.mjs. This runs in the page, and knows only what the Person API says.
import JsSIP from "jssip";
import { Registerer, RegistererState, SessionState, UserAgent } from "sip.js";

// Small and slow, so that a busy machine can encode it.
const media = {
  audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false },
  video: { width: 160, height: 120, frameRate: 5 },
};

// phone is what the script reads and drives.
const phone = { messages: [], problems: [], inCall: false };
window.phone = phone;

phone.api = (path, options) =>
  fetch(`/cxc/API/${path}`, { ...options, headers: { Authorization: `Bearer ${phone.token}` } });

// received reports what has come from the current sender, and by which path. After a
// transfer, the statistics may still list the streams of the one who has left.
phone.received = async () => {
  const connection = phone.connection?.();
  const description = connection?.remoteDescription?.sdp ?? "";
  const stats = [...((await connection?.getStats())?.values() ?? [])];
  const current = stats.filter((s) => s.type === "inbound-rtp" && description.includes(`a=ssrc:${s.ssrc} `));
  const [audio, video] = ["audio", "video"].map((kind) => current.find((s) => s.kind === kind));
  const byId = (id) => stats.find((s) => s.id === id);
  const local = byId(byId(byId(video?.transportId)?.selectedCandidatePairId)?.localCandidateId);
  return {
    frames: video?.framesDecoded ?? 0,
    sounds: audio?.packetsReceived ?? 0,
    ssrc: video?.ssrc,
    relay: local?.relayProtocol,
    bridged: description.includes("a=ice-lite"),
  };
};

// baresip takes DTLS only on the first path that works, and Chromium moves on to the
// best. So that there is only one, the page offers loopback alone, and tries none itself.
function withOnePath({ originator, sdp }) {
  const keep = (candidate) => originator === "local" && / udp \d+ 127\.0\.0\.1 /.test(candidate);
  return sdp.replace(/^a=candidate:.*\r\n/gm, (candidate) => (keep(candidate) ? candidate : ""));
}

async function signIn(token) {
  phone.token = token;
  const me = await (await phone.api("person")).json();
  phone.ext = me.ext;
  const only = (transport) =>
    me.iceServers.map((server) => ({ ...server, urls: server.urls.filter((url) => url.endsWith(transport)) }));
  const rtc = () =>
    phone.relay
      ? { iceServers: only(phone.relay).filter(({ urls }) => urls.length > 0), iceTransportPolicy: "relay" }
      : { iceServers: [] };
  return { me, rtc, uri: (ext) => `sip:${ext}@${me.sipHost}` };
}

phone.startJsSIP = async (token) => {
  const { me, rtc, uri } = await signIn(token);
  const agent = new JsSIP.UA({
    sockets: [new JsSIP.WebSocketInterface(me.sipWebsocketUrl)],
    uri: uri(me.sipUser),
    password: me.sipPass,
  });
  agent.on("newMessage", ({ originator, request }) => originator === "remote" && phone.messages.push(request.body));
  agent.on("newRTCSession", ({ session, originator }) => {
    phone.connection = () => session.connection;
    phone.hangUp = () => session.terminate();
    phone.transfer = (ext) => void session.refer(uri(ext));
    phone.hold = () => new Promise((done) => session.hold({}, done));
    phone.resume = () => new Promise((done) => session.unhold({}, done));
    phone.restartIce = () =>
      new Promise((done) => session.renegotiate({ rtcOfferConstraints: { iceRestart: true } }, done));
    session.on("sdp", (event) => {
      if (phone.onePath) event.sdp = withOnePath(event);
    });
    session.on("hold", () => (phone.held = true));
    session.on("unhold", () => (phone.held = false));
    session.on("confirmed", () => (phone.inCall = true));
    session.on("ended", () => (phone.inCall = false));
    session.on("failed", ({ cause }) => phone.problems.push(cause));
    session.on("peerconnection:setremotedescriptionfailed", (error) => phone.problems.push(String(error)));
    if (originator === "remote") session.answer({ mediaConstraints: media, pcConfig: rtc() });
  });
  phone.call = (ext) => void agent.call(uri(ext), { mediaConstraints: media, pcConfig: rtc() });
  await new Promise((registered, failed) => {
    agent.on("registered", registered).on("registrationFailed", ({ cause }) => failed(new Error(cause)));
    agent.start();
  });
};

phone.startSIPjs = async (token) => {
  const { me, rtc, uri } = await signIn(token);
  const factoryOptions = { peerConnectionConfiguration: {} };
  const agent = new UserAgent({
    uri: UserAgent.makeURI(uri(me.sipUser)),
    authorizationPassword: me.sipPass,
    transportOptions: { server: me.sipWebsocketUrl },
    sessionDescriptionHandlerFactoryOptions: factoryOptions,
    logLevel: "error",
    delegate: {
      onInvite(session) {
        Object.assign(factoryOptions.peerConnectionConfiguration, rtc());
        phone.connection = () => session.sessionDescriptionHandler?.peerConnection;
        phone.send = (content) =>
          session.message({
            requestOptions: { body: { content, contentType: "application/json", contentDisposition: "render" } },
          });
        phone.transfer = (ext) => session.refer(UserAgent.makeURI(uri(ext)), { onNotify: (notify) => notify.accept() });
        session.stateChange.addListener((state) => (phone.inCall = state === SessionState.Established));
        session
          .accept({ sessionDescriptionHandlerOptions: { constraints: media } })
          .catch((error) => phone.problems.push(String(error)));
      },
    },
  });
  await agent.start();
  const registerer = new Registerer(agent);
  await new Promise((registered) => {
    registerer.stateChange.addListener((state) => state === RegistererState.Registered && registered());
    registerer.register();
  });
};
