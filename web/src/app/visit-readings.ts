// Reading visits, with what the socket has said since. The coming ones are kept on the device.
import { path } from "../shared/api";
import { addDays, type Day, today } from "../shared/dates";
import type { Load } from "../shared/load";
import { recall, remember } from "../shared/storage";
import { access } from "./access";
import { keyOf, type Visit } from "./care";
import { pruneCopies, visitsKey } from "./copies";
import { useHeard } from "./heard";
import type { Person } from "./people";
import { type Reading, useReading } from "./reading";

export interface Period {
  from: Day;
  to: Day;
}

const kept = (person: Person) => recall<Reading<Visit[]> & Period>(visitsKey(person.id));

function useLive(person: Person, load: Load<Reading<Visit[]>>): Load<Reading<Visit[]>> {
  const update = useHeard(person, load.value?.asked);
  return { ...load, value: load.value && { ...load.value, data: load.value.data.map(update) } };
}

/** Reads the visits from a week ago to two months ahead, and keeps them. */
export function useNearVisits(person: Person) {
  const period = { from: addDays(today(), -7), to: addDays(today(), 60) };
  const load = useReading<Visit[]>(person.api("caremissions"), period, {
    find: () => kept(person),
    save(reading) {
      remember(visitsKey(person.id), reading && { ...reading, ...period });
      pruneCopies(access.value?.people ?? []); // a right may have ended while the answer was on its way
    },
  });
  return useLive(person, load);
}

export function useVisitsIn(person: Person, { from, to }: Period) {
  return useLive(person, useReading<Visit[]>(person.api("caremissions"), { from, to }, { find: () => kept(person) }));
}

/** Reports whether the kept visits can speak for a day. */
export function isKept(person: Person, day: Day): boolean {
  const copy = kept(person);
  return copy !== undefined && copy.from <= day && day <= copy.to;
}

export function useVisit(person: Person, wanted: { id: string; organizationId: string }): Load<Reading<Visit>> {
  const find = () => {
    const copy = kept(person);
    const data = copy?.data.find((visit) => keyOf(visit) === keyOf(wanted));
    return copy && data && { ...copy, data };
  };
  const { id, organizationId } = wanted;
  const load = useReading<Visit>(person.api(path`caremissions/${id}`), { organizationId }, { find });
  const update = useHeard(person, load.value?.asked);
  return { ...load, value: load.value && { ...load.value, data: update(load.value.data) } };
}
