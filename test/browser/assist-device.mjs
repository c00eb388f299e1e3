// A browser whose camera and network the test can spoil. This runs in the page, before the page's own script.
export function spoilable() {
  const device = { sockets: [], connections: [], tracks: [], tones: 0 };
  window.device = device;

  // Small and slow, so that a busy machine can encode it.
  const getUserMedia = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
  navigator.mediaDevices.getUserMedia = async ({ audio, video }) => {
    if (video && device.cameraDenied) throw new DOMException("denied", "NotAllowedError");
    const plain = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const stream = await getUserMedia({
      audio: audio && plain,
      video: video && { ...video, width: 160, height: 120, frameRate: 5 },
    });
    for (const camera of stream.getVideoTracks()) camera.getSettings = () => ({ facingMode: video.facingMode });
    device.tracks.push(...stream.getTracks());
    return stream;
  };
  // Chromium's second fake camera is a depth sensor, so the first stands in for both of a phone's.
  navigator.mediaDevices.enumerateDevices = async () => [{ kind: "videoinput" }, { kind: "videoinput" }];

  window.AudioBufferSourceNode = class extends AudioBufferSourceNode {
    start() {
      if (this.buffer.getChannelData(0).some((sample) => sample > 0)) device.tones++;
      this.onended = () => device.tones--;
      super.start();
    }
  };

  window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
      super(device.offline ? `${url}/nothing-here` : url, protocols);
      device.sockets.push(this);
    }
  };
  device.goOffline = () => {
    device.offline = true;
    for (const socket of device.sockets) socket.close();
  };

  // On loopback no path fails and no packet is late, so the connection only says so.
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration) {
      super(configuration);
      device.connections.push(this);
    }
    get connectionState() {
      const cut = this.cutPath !== undefined && this.cutPath === device.path();
      return cut ? "disconnected" : super.connectionState;
    }
    get iceConnectionState() {
      return this.failed ? "failed" : super.iceConnectionState;
    }
    async getStats() {
      const report = [...(await super.getStats())];
      return new Map(report.map(([id, entry]) => [id, { ...entry, currentRoundTripTime: device.slow ? 2 : 0 }]));
    }
  };
  device.connection = () => device.connections.at(-1);
  device.path = () => /a=ice-ufrag:(.*)/.exec(device.connection().currentRemoteDescription.sdp)[1];
  device.cutPath = () => {
    device.connection().cutPath = device.path();
  };
  device.failPath = () => {
    device.connection().failed = true;
    device.connection().dispatchEvent(new Event("iceconnectionstatechange"));
  };
  device.sent = (kind) =>
    device
      .connection()
      .getSenders()
      .find(({ track }) => track?.kind === kind)?.track;
}
