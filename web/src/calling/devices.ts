import { Store } from "../shared/store";

export type CameraProblem = "cameraDenied" | "cameraMissing" | "cameraBusy";
export type DeviceProblem = CameraProblem | "microphoneDenied" | "microphoneMissing" | "microphoneBusy" | "unsupported";

export type Facing = "user" | "environment";

export interface Tracks {
  microphone?: MediaStreamTrack | undefined;
  camera?: MediaStreamTrack | undefined;
  /** Why the camera did not start, or has stopped. */
  problem?: CameraProblem | undefined;
  canSwitch?: boolean;
  /** A camera is about to be there, as between two of them. */
  starting?: boolean;
}

const picture = { width: { ideal: 960 }, height: { ideal: 720 }, frameRate: { ideal: 15 } };

/** Devices holds the microphone and the camera from the start of a call to its end. */
export class Devices {
  readonly tracks = new Store<Tracks>({});
  private choice: MediaTrackConstraints;
  // Counts requests, so that a permission granted too late leaves no camera running.
  private turn = 0;

  constructor(facing: Facing) {
    this.choice = { facingMode: facing };
  }

  /** open returns what kept it from starting all that was asked for. */
  async open(withCamera: boolean): Promise<DeviceProblem | undefined> {
    if (!("mediaDevices" in navigator) || !("RTCPeerConnection" in window)) return "unsupported";
    this.close();
    const turn = this.turn;
    let problem: CameraProblem | undefined;
    if (withCamera) {
      // Both at once, so that the browser asks once.
      const cause = await this.acquire({ audio: true, video: { ...picture, ...this.choice } });
      if (!cause || turn !== this.turn) return undefined;
      problem = `camera${cause}`;
    }
    const cause = await this.acquire({ audio: true });
    return cause ? `microphone${cause}` : problem;
  }

  async startCamera(): Promise<void> {
    this.releaseCamera(true); // a phone opens one camera at a time
    const turn = this.turn;
    const cause = await this.acquire({ video: { ...picture, ...this.choice } });
    if (cause && turn === this.turn) {
      this.tracks.set({ ...this.tracks.value, starting: false, problem: `camera${cause}` });
    }
  }

  stopCamera(): void {
    this.releaseCamera(false);
  }

  /** switchCamera turns a phone's camera round, and takes a computer's next one. */
  async switchCamera(): Promise<void> {
    const { facingMode, deviceId } = this.tracks.value.camera?.getSettings() ?? {};
    const before = this.choice;
    if (facingMode) {
      this.choice = { facingMode: facingMode === "user" ? "environment" : "user" };
    } else {
      const ids = await cameraIds();
      this.choice = { deviceId: { exact: ids[(ids.indexOf(deviceId ?? "") + 1) % ids.length] ?? "" } };
    }
    if (!this.tracks.value.camera) return;
    await this.startCamera();
    if (this.tracks.value.problem) {
      this.choice = before;
      await this.startCamera();
    }
  }

  close(): void {
    this.stopCamera();
    this.tracks.value.microphone?.stop();
    this.tracks.set({});
  }

  private releaseCamera(starting: boolean): void {
    this.turn++;
    this.tracks.value.camera?.stop();
    this.tracks.set({ ...this.tracks.value, camera: undefined, problem: undefined, starting });
  }

  private async acquire(constraints: MediaStreamConstraints): Promise<Cause | undefined> {
    const turn = this.turn;
    let stream: MediaStream;
    try {
      stream = await navigator.mediaDevices.getUserMedia(constraints);
    } catch (error) {
      return causeOf(error);
    }
    const canSwitch = (await cameraIds()).length > 1;
    if (turn !== this.turn) {
      for (const track of stream.getTracks()) track.stop();
      return undefined;
    }
    const [[microphone], [camera]] = [stream.getAudioTracks(), stream.getVideoTracks()];
    if (microphone) {
      // A headset that is unplugged gives way to the built-in microphone.
      microphone.onended = () => void this.acquire({ audio: true });
      this.tracks.set({ ...this.tracks.value, microphone });
    }
    if (camera) {
      camera.onended = () => this.tracks.set({ ...this.tracks.value, camera: undefined, problem: "cameraBusy" });
      this.tracks.set({ ...this.tracks.value, camera, canSwitch, starting: false });
    }
    return undefined;
  }
}

type Cause = "Denied" | "Missing" | "Busy";

function causeOf(error: unknown): Cause {
  switch (error instanceof Error ? error.name : "") {
    case "NotAllowedError":
    case "SecurityError":
      return "Denied";
    case "NotFoundError":
    case "OverconstrainedError":
      return "Missing";
    default:
      return "Busy";
  }
}

async function cameraIds(): Promise<string[]> {
  const devices = await navigator.mediaDevices.enumerateDevices().catch(() => []);
  return devices.filter(({ kind }) => kind === "videoinput").map(({ deviceId }) => deviceId);
}
