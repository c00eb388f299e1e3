import { LiveSocket } from "../shared/socket";
import { Store } from "../shared/store";
import { type Availability, fetchExperts, type Person, type Self, type Status } from "./api";

interface Frame {
  type: string;
  people?: { ext: string; status: Status; availability?: Availability }[];
}

/** Follows the experts of the person's organisations, and the person's own setting. */
export class Presence {
  /** Everyone but the person, by name. It is undefined until it has been read once. */
  readonly experts = new Store<Person[] | undefined>(undefined);
  readonly availability: Store<Availability>;
  readonly socket: LiveSocket<Frame>;

  private cards: Person[] | undefined;
  private readonly statuses = new Map<string, Status>();

  constructor(private readonly self: Self) {
    this.availability = new Store(self.availability);
    this.socket = new LiveSocket<Frame>(
      () => "/cxc/API/presence/ws",
      (frame) => this.receive(frame),
    );
    // The first frame of a connection names everyone who is not offline.
    this.socket.state.subscribe((state) => state === "open" && this.statuses.clear());
  }

  private receive({ people = [] }: Frame): void {
    const first = this.statuses.size === 0;
    for (const { ext, status, availability } of people) {
      this.statuses.set(ext, status);
      if (availability) this.availability.set(availability);
    }
    const stranger = people.some(({ ext }) => ext !== this.self.ext && !this.cards?.some((card) => card.ext === ext));
    if (first || stranger) void this.load();
    this.publish();
  }

  private async load(): Promise<void> {
    try {
      this.cards = (await fetchExperts()).filter(({ ext }) => ext !== this.self.ext);
      this.cards.sort((a, b) => a.lastName.localeCompare(b.lastName));
      this.publish();
    } catch {
      this.socket.reconnect();
    }
  }

  private publish(): void {
    this.experts.set(this.cards?.map((card) => ({ ...card, status: this.statuses.get(card.ext) ?? "offline" })));
  }
}
