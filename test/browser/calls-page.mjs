// The phones of calls.mjs. This runs in the page, and knows only what the Person API says.
import JsSIP from "jssip";
import { Registerer, RegistererState, SessionState, UserAgent } from "sip.js";

// Small and slow, so that a busy machine can encode it.
const media = { audio: true, video: { width: 160, height: 120, frameRate: 5 } };

// phone is what the script reads and drives.
const phone = (window.phone = { messages: [], problems: [], inCall: false });

phone.api = (path, options) =>
  fetch(`/cxc/API/${path}`, { ...options, headers: { Authorization: `Bearer ${phone.token}` } });

// video reports what has been decoded from the current sender, and by which path it came.
phone.video = async () => {
  const description = phone.connection?.()?.remoteDescription?.sdp ?? "";
  const stats = [...((await phone.connection?.()?.getStats())?.values() ?? [])];
  const inbound = stats.find((s) => s.type === "inbound-rtp" && s.kind === "video" && description.includes(`a=ssrc:${s.ssrc} `));
  const byId = (id) => stats.find((s) => s.id === id);
  const pair = byId(byId(inbound?.transportId)?.selectedCandidatePairId);
  return { frames: inbound?.framesDecoded ?? 0, ssrc: inbound?.ssrc, path: byId(pair?.localCandidateId)?.candidateType };
};

async function signIn(token) {
  phone.token = token;
  const me = await (await phone.api("person")).json();
  phone.ext = me.ext;
  phone.policy = "all";
  const rtc = () => ({ iceServers: phone.policy === "relay" ? me.iceServers : [], iceTransportPolicy: phone.policy });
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
  const factoryOptions = { peerConnectionConfiguration: rtc() };
  phone.usePolicy = () => Object.assign(factoryOptions.peerConnectionConfiguration, rtc());
  const agent = new UserAgent({
    uri: UserAgent.makeURI(uri(me.sipUser)),
    authorizationPassword: me.sipPass,
    transportOptions: { server: me.sipWebsocketUrl },
    sessionDescriptionHandlerFactoryOptions: factoryOptions,
    logLevel: "error",
    delegate: {
      onInvite(session) {
        phone.connection = () => session.sessionDescriptionHandler?.peerConnection;
        phone.send = (content) =>
          session.message({ requestOptions: { body: { content, contentType: "application/json", contentDisposition: "render" } } });
        phone.transfer = (ext) => session.refer(UserAgent.makeURI(uri(ext)), { onNotify: (notify) => notify.accept() });
        session.stateChange.addListener((state) => (phone.inCall = state === SessionState.Established));
        session.accept({ sessionDescriptionHandlerOptions: { constraints: media } }).catch((error) => phone.problems.push(String(error)));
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
