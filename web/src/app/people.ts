// Whose care the app shows: one's own, or that of someone one helps.
import { path } from "../shared/api";
import { fullName, type Me } from "../shared/profile";
import { link } from "../shared/route";
import { recall, remember } from "../shared/storage";
import type { Relation, Right } from "./care";
import { groupBy } from "./group";
import { type Copy, type Reading, useReading } from "./reading";

export class Person {
  constructor(
    readonly id: string,
    readonly name: string,
    /** What they have granted the signed-in person. It is undefined if they are that person. */
    private readonly grants?: Relation[],
  ) {}

  get isMe(): boolean {
    return this.grants === undefined;
  }

  /** Says what is worth offering. The server decides what is allowed. */
  allows(right: Right, organizationId?: string): boolean {
    const gives = (grant: Relation) =>
      (organizationId ?? grant.organizationId) === grant.organizationId && grant.rights.some(({ id }) => id === right);
    return this.grants?.some(gives) ?? true;
  }

  /** Returns the address of one of their resources in the App API. */
  api(resource: string): string {
    return path`/api/v1/users/${this.id}/` + resource;
  }

  /** Returns the href of a screen about them. */
  link(segments: string[], query: Record<string, string | undefined> = {}): string {
    return link(segments, { for: this.id, ...query });
  }
}

/** What most screens are given. */
export interface About {
  person: Person;
  query: URLSearchParams;
}

export const visitsKey = (personId: string) => `visits.${personId}`;

/** Returns the people whose care `me` can see, the likeliest first. */
export function peopleOf(me: Me, relations: Relation[]): [Person, ...Person[]] {
  const self = new Person(me.id, fullName(me));
  const granted = relations.filter((relation) => relation.helperUserId === me.id && relation.clientUserId !== me.id);
  const [first, ...more] = groupBy(granted, (grant) => grant.clientUserId)
    .map(([id, grants]) => new Person(id, grants[0]?.clientName ?? "", grants))
    .sort((a, b) => a.name.localeCompare(b.name));
  if (!first) return [self];
  return me.role === "client" ? [self, first, ...more] : [first, ...more, self];
}

export function useRelations(me: Me) {
  const copy: Copy<Relation[]> = {
    find: () => recall<Reading<Relation[]>>("relations"),
    save(reading) {
      // A right that has ended takes the device's copy of the visits with it.
      const still = peopleOf(me, reading?.data ?? []).filter((person) => person.allows("viewCareMissions"));
      for (const { id } of peopleOf(me, copy.find()?.data ?? [])) {
        if (!still.some((person) => person.id === id)) remember(visitsKey(id), undefined);
      }
      remember("relations", reading);
    },
  };
  const load = useReading("/api/v1/users/me/rights", undefined, copy);
  // Starting from the copy saves a round trip before anything can be shown.
  return { ...load, value: load.value ?? copy.find() };
}
