import { useEffect } from "preact/hooks";
import { formatDayAndTime } from "../shared/dates";
import { type Load, useLoad } from "../shared/load";
import { track } from "../shared/research";
import { Badge } from "../shared/states";
import { fetchCalls, type RecentCall } from "./api";
import { PersonRow } from "./people";
import type { Phone } from "./phone";
import { t } from "./texts";

/** The latest of one person's missed calls. */
export interface Missed extends RecentCall {
  /** How many of them are still to be returned. */
  open: number;
}

async function fetchMissed(): Promise<Missed[]> {
  const [missed, recent] = await Promise.all([fetchCalls({ limit: 50, missed: true }), fetchCalls({ limit: 200 })]);
  const people = new Map<string, Missed>();
  for (const call of missed) {
    const spokenSince = recent.some(
      ({ ext, answeredAt, missed }) =>
        ext === call.ext && !missed && answeredAt && Date.parse(answeredAt) > Date.parse(call.startedAt),
    );
    const latest = people.get(call.ext ?? call.id) ?? { ...call, open: 0 };
    people.set(call.ext ?? call.id, { ...latest, open: latest.open + (spokenSince ? 0 : 1) });
  }
  return [...people.values()].sort((a, b) => Math.sign(b.open) - Math.sign(a.open));
}

/** A call that is missed while the page is connected leaves this screen, so only a loss of the line calls for a reload. */
export function useMissed(phone: Phone): Load<Missed[]> {
  const load = useLoad(fetchMissed, []);
  useEffect(() => phone.line.state.subscribe((state) => state === "ready" && load.reload()), [phone, load]);
  return load;
}

export function MissedList({ phone, calls }: { phone: Phone; calls: Missed[] }) {
  return (
    <ul class="list">
      {calls.map(({ id, ext = "", firstName = "", lastName = "", startedAt, open }) => {
        const person = { ext, firstName, lastName };
        const callBack = () => {
          track("call", "callBack");
          phone.dial(person);
        };
        return (
          <PersonRow key={id} person={person} action={ext && t("callBack")} onAction={callBack}>
            <span class="hint">{formatDayAndTime(startedAt)}</span>
            {open === 0 && <Badge tone="good">{t("spokenSince")}</Badge>}
            {open > 1 && <Badge tone="warning">{t("callCount", { count: open })}</Badge>}
          </PersonRow>
        );
      })}
    </ul>
  );
}
