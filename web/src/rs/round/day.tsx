// The visits of one day, in order.
import { Button } from "../../shared/controls";
import { addDays, dayOf } from "../../shared/dates";
import { Icon } from "../../shared/icon";
import { link, navigate } from "../../shared/route";
import { Badge, Empty, Loading } from "../../shared/states";
import { now } from "./clock";
import { Doubt } from "./notices";
import { changesOf, Hours, linkTo, StateBadge, titleOf } from "./parts";
import type { Round } from "./round";
import { t } from "./texts";
import { addressText, isOpen, keyOf, type Visit } from "./visit";

export function Day({ round, tomorrow }: { round: Round; tomorrow: boolean }) {
  const today = dayOf(now());
  const day = tomorrow ? addDays(today, 1) : today;
  const all = round.visits();
  const later = all.filter(({ plannedFrom }) => dayOf(plannedFrom) > today);
  const current = all.filter(
    (visit) => !later.includes(visit) && (dayOf(visit.plannedTo) >= today || isOpen(visit) || visit.changes),
  );
  const visits = tomorrow ? later : current;
  const choice = (text: string, chosen: boolean, list: Visit[], day?: string) => (
    <Button aria-pressed={chosen} onClick={() => navigate(link([], { day }), { replace: true })}>
      {text}
      {!chosen && list.some(({ changes }) => changes) && <Badge tone="warning">{t("changed")}</Badge>}
    </Button>
  );
  return (
    <section class="stack">
      <div class="choices">
        {choice(t("today"), !tomorrow, current)}
        {choice(t("tomorrow"), tomorrow, later, "tomorrow")}
      </div>
      <Doubt round={round} />
      {visits.length > 0 && (
        <ol class="list">
          {visits.map((visit) => (
            <Row key={keyOf(visit)} round={round} visit={visit} day={day} />
          ))}
        </ol>
      )}
      <NoVisits round={round} day={day} empty={visits.length === 0} />
    </section>
  );
}

/** Says that there is no visit only if that is known. */
function NoVisits({ round: { plan }, day, empty }: { round: Round; day: string; empty: boolean }) {
  const [reading, attempt] = [plan.reading.value, plan.attempt.value];
  const covered = reading !== undefined && day <= reading.lastDay;
  if (covered && !empty) return null;
  if (!attempt) return <Loading />;
  const known = covered && !attempt.error && !reading.stale && !reading.lacking;
  return <Empty icon={known ? "calendar" : "warning"}>{t(known ? "noVisits" : "notKnown")}</Empty>;
}

function Row({ round, visit, day }: { round: Round; visit: Visit; day: string }) {
  const address = visit.client?.address;
  return (
    <li>
      <a class="item" href={linkTo(visit)}>
        <div class="grow stack tight">
          <Hours visit={visit} day={day} />
          <strong class="written round-client">{titleOf(visit)}</strong>
          {visit.subject && <span class="written">{visit.subject}</span>}
          {address && <span class="hint written">{addressText(address)}</span>}
          <div class="row" aria-live="polite">
            <StateBadge visit={visit} />
            {changesOf(visit).map((text) => (
              <Badge key={text} tone="warning">
                {text}
              </Badge>
            ))}
            {visit.unconfirmed && <Badge tone="warning">{t("unconfirmed")}</Badge>}
            {round.outbox.waiting(visit).length > 0 && <Badge>{t("notSentYet")}</Badge>}
          </div>
        </div>
        <Icon name="next" />
      </a>
    </li>
  );
}
