// Small pieces that the round's screens share.

import { clockOf, dayOf, formatDate, formatTime } from "../../shared/dates";
import { Icon } from "../../shared/icon";
import { fullName } from "../../shared/profile";
import { link } from "../../shared/route";
import { Badge, type Tone } from "../../shared/states";
import { telLink } from "../../shared/tel";
import { now } from "./clock";
import { t } from "./texts";
import { isRemoved, type State, type Visit, type VisitName } from "./visit";

export const linkTo = ({ id, organizationId }: Omit<VisitName, "plannedFrom">) => link(["visit", organizationId, id]);

export function titleOf(visit: Visit): string {
  if (isRemoved(visit)) return t("formerVisit");
  return visit.client ? fullName(visit.client) : t("unknownClient");
}

/** Gives the time, and the day too unless it is `day`. */
export function timeOf(when: string | number, day = dayOf(now())): string {
  const date = dayOf(when) === day ? "" : `${formatDate(when, { weekday: "short", day: "numeric", month: "short" })}, `;
  return date + formatTime(when);
}

export function Hours({ visit: { plannedFrom, plannedTo }, day }: { visit: Visit; day?: string }) {
  const end = clockOf(plannedFrom) === clockOf(plannedTo) ? "" : ` – ${formatTime(plannedTo)}`;
  return <strong>{(timeOf(plannedFrom, day) + end).replace(/([^,]) /g, "$1\u00a0")}</strong>;
}

const tones: Record<Exclude<State, "expected">, Tone> = {
  onTheWay: "info",
  delayed: "warning",
  arrived: "info",
  left: "good",
  notMet: "warning",
  late: "bad",
  missed: "bad",
};

export function StateBadge({ visit }: { visit: Visit }) {
  const { state, at, expectedAt } = visit.progress;
  if (isRemoved(visit)) return null;
  if (visit.status === "canceled") return <Badge tone="bad">{t("isCanceled")}</Badge>;
  if (visit.status === "completed" && state !== "left" && state !== "notMet" && state !== "arrived") {
    return <Badge tone="good">{t("isCompleted")}</Badge>;
  }
  if (state === "expected") return null;
  const time = state === "delayed" ? expectedAt : at;
  return <Badge tone={tones[state]}>{t(`is_${state}`, { time: time ? timeOf(time) : "" })}</Badge>;
}

export function changesOf({ changes = [], formerFrom }: Visit): string[] {
  return changes.map((change) =>
    change === "time" ? t("changed_time", { time: timeOf(formerFrom ?? now()) }) : t(`changed_${change}`),
  );
}

export function PhoneLink({ number, children }: { number: string; children?: string }) {
  return (
    <a class="button" href={telLink(number)}>
      <Icon name="phone" />
      <span class="written">{children ?? number}</span>
    </a>
  );
}

export function CallOffice({ number }: { number: string | undefined }) {
  return number ? (
    <PhoneLink number={number}>{t("callOffice", { number: number.replaceAll(" ", "\u00a0") })}</PhoneLink>
  ) : null;
}
