import { accessToken, renewToken, session } from "./session";
import { Store } from "./store";

export type LinkState = "connecting" | "open" | "down";

const pingEvery = 20_000;
const answerWithin = 10_000;
const closeSignIn = 4401;

/** The wait before attempt number `failures`: it doubles up to 30 s, and is spread so that clients do not come back together. */
export function backOff(failures: number): number {
  return Math.min(30_000, 500 * 2 ** failures) * (0.5 + Math.random() / 2);
}

/**
 * A WebSocket of JSON frames that stays connected while the page lives. It signs
 * in with an `auth` frame, renews the token the same way, and sends `ping`
 * frames, because a page is not told when a connection dies silently.
 */
export class LiveSocket<Frame extends { type: string }> {
  readonly state = new Store<LinkState>("connecting");

  private socket?: WebSocket;
  private token = "";
  private failures = 0;
  private timer?: number;

  /** `address` is asked for the path before each attempt. */
  constructor(
    private readonly address: () => string,
    private readonly onFrame: (frame: Frame) => void,
  ) {
    addEventListener("online", () => this.wake());
    addEventListener("offline", () => this.reconnect());
    document.addEventListener("visibilitychange", () => document.hidden || this.wake());
    this.connect();
  }

  /** Reports whether the frame could be sent. */
  send(frame: object): boolean {
    if (this.socket?.readyState !== WebSocket.OPEN) return false;
    this.socket.send(JSON.stringify(frame));
    return true;
  }

  private after(delay: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(action, delay);
  }

  private wake(): void {
    if (!this.socket) this.connect();
    else if (this.state.value === "open") this.ping();
  }

  private connect(): void {
    if (!session.value) return;
    const socket = new WebSocket(location.origin.replace(/^http/, "ws") + this.address());
    this.socket = socket;
    this.token = "";
    socket.onopen = () => this.authenticate();
    socket.onmessage = ({ data }) => this.receive(JSON.parse(data));
    socket.onclose = ({ code }) => {
      // If renewing fails for good the session ends, and otherwise the next attempt comes here again.
      if (code === closeSignIn) renewToken(this.token).catch(() => undefined);
      this.reconnect();
    };
    this.after(2 * answerWithin, () => this.reconnect());
  }

  private async authenticate(): Promise<void> {
    const token = await accessToken().catch(() => this.token);
    if (token !== this.token && this.send({ type: "auth", token })) this.token = token;
  }

  private receive(frame: Frame): void {
    // Only a link that has lasted resets the back-off; one that greets and closes does not.
    if (frame.type === "pong") this.failures = 0;
    this.after(pingEvery, () => this.ping());
    this.state.set("open");
    void this.authenticate();
    if (frame.type !== "pong") this.onFrame(frame);
  }

  private ping(): void {
    this.send({ type: "ping" });
    this.after(answerWithin, () => this.reconnect());
  }

  /** Gives up this connection, and makes another after a wait. */
  reconnect(): void {
    if (this.socket) {
      this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
      this.socket.close();
      this.socket = undefined;
    }
    this.state.set("down");
    this.after(backOff(this.failures++), () => this.connect());
  }
}
