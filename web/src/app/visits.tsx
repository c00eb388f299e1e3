// Visits as all screens show them and link to them.
import type { ComponentChildren } from "preact";
import { dayOf, formatDay, formatTime } from "../shared/dates";
import { Icon } from "../shared/icon";
import { Badge, type Tone } from "../shared/states";
import { keyOf, type Visit } from "./care";
import type { Person } from "./people";
import { type Stage, stageOf } from "./stage";
import { t as live } from "./texts/live";
import { t } from "./texts/visits";

export function visitLink(person: Person, visit: { id: string; organizationId?: string }, screen = "visit"): string {
  return person.link([screen], { visit: visit.id, org: visit.organizationId });
}

/** Reads back what `visitLink` wrote. */
export function visitNamedIn(query: URLSearchParams) {
  return { id: query.get("visit") ?? "", organizationId: query.get("org") ?? "" };
}

/** Gives the hours of something, and its last day if that is another. */
function formatHours(from: string, to: string): string {
  const lastDay = dayOf(to) === dayOf(from) ? "" : `${formatDay(dayOf(to))}, `;
  return `${formatTime(from)} – ${lastDay}${formatTime(to)}`;
}

export const formatWhen = (from: string, to: string) => `${formatDay(dayOf(from))}, ${formatHours(from, to)}`;

type Span = { from: string; to: string };

export const Hours = ({ from, to }: Span) => <span class="together">{formatHours(from, to)}</span>;

export function When(span: Span) {
  return (
    <>
      {formatDay(dayOf(span.from))}, <Hours {...span} />
    </>
  );
}

export function Proposed(span: Span) {
  return (
    <p>
      {t("proposed")} <When {...span} />
    </p>
  );
}

export const stageTones: Record<Exclude<Stage, "expected" | "canceled">, Tone> = {
  onTheWay: "info",
  delayed: "warning",
  arrived: "good",
  left: "good",
  notMet: "bad",
  late: "warning",
  missed: "bad",
  unknown: "warning",
};

/** Says what has been reported of a visit. */
function StageBadge({ visit }: { visit: Visit }) {
  const stage = stageOf(visit, Date.now());
  if (stage === "expected" || stage === "canceled" || stage === "unknown") return null;
  return <Badge tone={stageTones[stage]}>{live(stage)}</Badge>;
}

/** Says that a visit is canceled, or that a change is asked for. */
export function ChangeBadge({ visit }: { visit: Visit }) {
  if (visit.status === "canceled") return <Badge tone="bad">{live("canceled")}</Badge>;
  if (visit.status === "completed" || !visit.pendingRequest) return null;
  const cancel = visit.pendingRequest.type === "cancelCareMission";
  return <Badge tone="warning">{t(cancel ? "cancelPending" : "postponePending")}</Badge>;
}

export function VisitList({ person, visits, dated }: { person: Person; visits: Visit[]; dated?: boolean }) {
  const Time = dated ? When : Hours;
  return (
    <ul class="list">
      {visits.map((visit) => (
        <li key={keyOf(visit)}>
          <a class="item" href={visitLink(person, visit)}>
            <div class="grow stack tight">
              <strong>
                <Time from={visit.plannedFrom} to={visit.plannedTo} />
              </strong>
              <p class="written">
                {visit.subject}
                <br />
                {visit.nameCareGiver && <span class="hint">{t("withCarer", { name: visit.nameCareGiver })}</span>}
              </p>
              <StageBadge visit={visit} />
              <ChangeBadge visit={visit} />
            </div>
            <Icon name="next" />
          </a>
        </li>
      ))}
    </ul>
  );
}

/** `children` stand in place of the carer's bare name. */
export function VisitCard({ visit, children }: { visit: Visit; children?: ComponentChildren }) {
  return (
    <div class="card stack">
      <div class="row apart">
        <h2>{visit.subject}</h2>
        <ChangeBadge visit={visit} />
      </div>
      <div class="stack tight">
        <p class="fact">
          <Icon name="calendar" />
          {formatDay(dayOf(visit.plannedFrom))}
        </p>
        <p class="fact">
          <Icon name="clock" />
          <Hours from={visit.plannedFrom} to={visit.plannedTo} />
        </p>
        {!children && visit.nameCareGiver && (
          <p class="fact written">
            <Icon name="person" />
            {visit.nameCareGiver}
          </p>
        )}
      </div>
      {children}
      {visit.description && <p class="written">{visit.description}</p>}
    </div>
  );
}
