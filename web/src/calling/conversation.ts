import { Store } from "../shared/store";
import { deleteScreenshot, fetchScreenshot, storeScreenshot } from "./api";
import type { Peer } from "./machine";

export interface Entry {
  id: number;
  /** Absent in one's own. */
  author?: Peer;
  /** False if it came from outside the call, and then it outlasts the call. */
  inCall: boolean;
  text?: string;
  /** The address of the picture, once it is here. */
  picture?: string;
  state: "pending" | "done" | "failed";
  retry?: () => void;
}

interface Incoming {
  author: Peer;
  inCall: boolean;
  contentType: string;
  body: string;
}

const maxEntries = 200;

/** Conversation is the text and the pictures of a call. It is kept in memory only. */
export class Conversation {
  readonly entries = new Store<readonly Entry[]>([]);
  private lastId = 0;

  constructor(private readonly send: (contentType: string, body: string) => Promise<void>) {}

  write(text: string): void {
    this.add({ inCall: true, text }, () => this.send("text/plain;charset=UTF-8", text));
  }

  /** show sends a PNG, given as a data URI. */
  show(picture: string): void {
    let fileId: string | undefined;
    this.add({ inCall: true, picture }, async (id) => {
      fileId ??= await storeScreenshot(picture);
      // A slow upload may outlast its call, and must not reach the next person.
      if (this.holds(id)) await this.send("application/json", JSON.stringify({ type: "screenshot", fileId }));
    });
  }

  receive({ author, inCall, contentType, body }: Incoming): void {
    const fileId = fileIdIn(body);
    if (fileId) {
      this.add({ author, inCall }, async (id) => {
        this.change(id, { picture: await fetchScreenshot(fileId) });
        // Outside a call, the person's other devices may have yet to fetch it. It expires anyway.
        if (inCall) deleteScreenshot(fileId).catch(() => undefined);
      });
    } else if (body.trim() !== "" && !/\+xml|^message\//i.test(contentType)) {
      // The types left out are a softphone's typing and delivery reports.
      this.add({ author, inCall, text: body }, () => Promise.resolve());
    }
  }

  forgetCall(): void {
    this.entries.set(this.entries.value.filter(({ inCall }) => !inCall));
  }

  clear(): void {
    this.entries.set([]);
  }

  private add(entry: Omit<Entry, "id" | "state">, work: (id: number) => Promise<void>): void {
    const id = ++this.lastId;
    const attempt = () => {
      this.change(id, { state: "pending" });
      work(id).then(
        () => this.change(id, { state: "done" }),
        () => this.change(id, { state: "failed", retry: attempt }),
      );
    };
    this.entries.set([...this.entries.value.slice(1 - maxEntries), { ...entry, id, state: "pending" }]);
    attempt();
  }

  private holds(id: number): boolean {
    return this.entries.value.some((entry) => entry.id === id);
  }

  private change(id: number, changes: Partial<Entry>): void {
    this.entries.set(this.entries.value.map((entry) => (entry.id === id ? { ...entry, ...changes } : entry)));
  }
}

/** fileIdIn reads the announcement of a screenshot. The id goes into a path, so it must be plain. */
function fileIdIn(body: string): string | undefined {
  try {
    const { type = "screenshot", fileId } = JSON.parse(body) as { type?: unknown; fileId?: unknown };
    return type === "screenshot" && typeof fileId === "string" && /^[\w-]{1,128}$/.test(fileId) ? fileId : undefined;
  } catch {
    return undefined;
  }
}
