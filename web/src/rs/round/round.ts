// The round as the screens see it: the plan, with what waits on the phone laid over it, kept current.

import { path } from "../../shared/api";
import { randomText } from "../../shared/base64url";
import { hasStatus } from "../../shared/http";
import { Inbox, type InboxNotification } from "../../shared/inbox";
import { type Me, me, reloadProfile } from "../../shared/profile";
import { track } from "../../shared/research";
import { session } from "../../shared/session";
import { Store } from "../../shared/store";
import { now } from "./clock";
import { contentOf, Drafts } from "./drafts";
import { type Entry, Outbox } from "./outbox";
import { Plan } from "./plan";
import { keyOf, lastStepAt, nameOf, type Progress, type Step, type Visit, type VisitName, withEvents } from "./visit";

/** An organisation need not announce every change. */
const refreshEvery = 5 * 60_000;
const remindFor = 24 * 3_600_000;
const retryEvery = 30_000;
/** A burst of frames costs one reading. */
const settle = 200;

function worksFor({ memberships }: Me, organization?: string): boolean {
  return (
    memberships?.some(
      ({ organizationId, role }) =>
        (role === "employee" || role === "expert") && organizationId === (organization ?? organizationId),
    ) ?? true
  );
}

export class Round {
  readonly plan: Plan;
  readonly outbox: Outbox;
  readonly drafts: Drafts;
  readonly inbox: Inbox;
  /** Counts every change to any of them, and the passing of time. */
  readonly changes = new Store(0);

  private timer?: number;

  constructor(private readonly personId: string) {
    const route = path`/api/v1/users/${personId}`;
    const signIn = session.value;
    const signedIn = () => session.value === signIn;
    this.plan = new Plan(route, signedIn);
    this.drafts = new Drafts(personId);
    this.outbox = new Outbox(personId, {
      route,
      signedIn,
      takeBearing: () => this.plan.readOrganizations(),
      accepted: (visit, progress) => this.plan.advance(keyOf(visit), progress),
    });
    this.inbox = new Inbox(
      () => this.refreshSoon(),
      (certain) => void this.reviewAccess(certain),
      (frame) => {
        if (frame.progress) this.plan.advance(keyOf(frame), frame.progress as Progress);
        this.refreshSoon();
      },
    );
  }

  /** Resolves when the first attempt to read has ended. */
  start(): Promise<void> {
    const { plan, outbox, drafts, inbox } = this;
    const changed = () => this.changes.set(this.changes.value + 1);
    const parts = [plan.reading, plan.organizations, plan.attempt, outbox.items, drafts.items, inbox.items];
    for (const part of [...parts, outbox.delayed, outbox.atRisk, drafts.atRisk]) part.subscribe(changed);

    me.subscribe(() => this.prune());
    this.prune();
    // Reading when the link goes down is what makes the round say that it is offline.
    inbox.socket.state.subscribe((state) => {
      this.refreshSoon();
      if (state === "open") outbox.send();
    });
    addEventListener("online", () => this.refreshSoon());
    document.addEventListener("visibilitychange", () => document.hidden || this.refreshSoon());
    setInterval(() => document.hidden || this.refreshSoon(), refreshEvery);
    setInterval(() => {
      const { stale, lacking } = plan.reading.value ?? {};
      const { error } = plan.attempt.value ?? {};
      this.prune();
      if ((stale || lacking || (error && !hasStatus(error, 403))) && !document.hidden) this.refreshSoon();
    }, retryEvery);
    outbox.send();
    return plan.refresh();
  }

  visits(): Visit[] {
    return (this.plan.reading.value?.visits ?? []).map((visit) => {
      const events = this.outbox.waiting(visit).map(({ event }) => event);
      return { ...visit, progress: withEvents(visit.progress, events) };
    });
  }

  find(name: Omit<VisitName, "plannedFrom">): Visit | undefined {
    return this.visits().find((visit) => keyOf(visit) === keyOf(name));
  }

  /** Returns the unread notifications about the round, and those that an organisation has sent to the carer herself. */
  reminders(): InboxNotification[] {
    return (this.inbox.items.value ?? []).filter(({ id, read, creationDate, userId, organizationId }) => {
      if (read || id.startsWith("missed-call-")) return false; // those have a list of their own
      if (id.startsWith("round-")) return Date.parse(creationDate) > now() - remindFor;
      return organizationId !== undefined && (userId ?? this.personId) === this.personId;
    });
  }

  /** Carewire's own notifications name no organisation, so an id that two of them use leads nowhere. */
  visitOf({ careMissionId, organizationId }: InboxNotification): Visit | undefined {
    const [visit, another] = this.visits().filter(
      (each) => each.id === careMissionId && (organizationId ?? each.organizationId) === each.organizationId,
    );
    return another ? undefined : visit;
  }

  /** The carer has seen a visit's changes, and so needs no notification of them. */
  acknowledge(visit: Visit): void {
    for (const reminder of this.reminders().filter(({ id }) => id.startsWith("round-"))) {
      const about = this.visitOf(reminder);
      // Without a connection it stays, and she can close it later.
      if (about && keyOf(about) === keyOf(visit)) this.inbox.markRead(reminder.seq).catch(() => undefined);
    }
    this.plan.acknowledge(keyOf(visit));
  }

  /** Says why the person has no round at all. */
  whyNone(): "notStaff" | "notLive" | undefined {
    const person = me.value;
    if (!person || !worksFor(person)) return "notStaff";
    const employers = this.plan.organizations.value?.filter(({ id }) => worksFor(person, id)) ?? [];
    return employers.length > 0 && !employers.some(({ liveVisits }) => liveVisits) ? "notLive" : undefined;
  }

  phoneOf(organizationId: string): string | undefined {
    return this.plan.organizations.value?.find(({ id }) => id === organizationId)?.phone;
  }

  /** Records a step. One that ends the visit takes the draft with it. */
  record(visit: Visit, type: Step, expectedAt?: number): void {
    // Events count by their time, so a step must not seem to come before the last one.
    const at = new Date(Math.max(now(), lastStepAt(visit.progress) + 1)).toISOString();
    const ends = type === "left" || type === "notMet";
    const draft = ends ? this.drafts.of(visit) : undefined;
    const content = ends && draft ? contentOf(draft, type) : {};
    const expected = expectedAt ? { expectedAt: new Date(expectedAt).toISOString() } : {};
    const event = { ...content, ...expected, id: randomText().slice(0, 22), type, at };
    this.outbox.add({ event, visit: nameOf(visit), draft, phone: this.phoneOf(visit.organizationId) });
    if (ends) this.drafts.discard(visit);
    track("round", type);
  }

  takeBack({ event, draft }: Entry): void {
    if (this.outbox.takeBack(event.id) && draft) this.drafts.save(draft);
  }

  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.plan.refresh(), settle);
  }

  /** If the server says that access has changed, and then cannot be asked how, no visit is kept. */
  private async reviewAccess(certain: boolean): Promise<void> {
    await reloadProfile().catch(() => certain && this.plan.forget());
    if (certain) this.refreshSoon();
  }

  private prune(): void {
    const allowed = ({ organizationId }: VisitName) => !me.value || worksFor(me.value, organizationId);
    this.plan.prune(allowed);
    this.drafts.prune(allowed);
  }
}
