// What the carer has to know before she trusts the round: what is old, what waits, and what has changed.
import { Button } from "../../shared/controls";
import { hasStatus } from "../../shared/http";
import type { InboxNotification } from "../../shared/inbox";
import { useAction } from "../../shared/load";
import { Failure, Notice } from "../../shared/states";
import { common } from "../../shared/texts";
import { CallOffice, changesOf, linkTo, timeOf, titleOf } from "./parts";
import type { Round } from "./round";
import { t } from "./texts";
import { keyOf, type Visit } from "./visit";

/** Why the round may not be what the office has planned. */
export function Doubt({ round }: { round: Round }) {
  const { plan } = round;
  const [reading, attempt] = [plan.reading.value, plan.attempt.value];
  const error = attempt?.error;
  if (!reading) return <Failure error={error} retry={() => plan.refresh()} />;
  const time = timeOf(reading.asOf);
  const age = hasStatus(error, 0) ? "offline" : error || reading.stale ? "stale" : undefined;
  if (!age && !reading.lacking) return attempt ? null : <p class="hint">{t("checking", { time })}</p>;
  return (
    <Notice tone="warning">
      {age && <p>{t(age, { time })}</p>}
      {reading.lacking && <p>{t("lacking")}</p>}
      {age !== "offline" &&
        plan.organizations.value?.map(
          ({ id, phone, liveVisits }) => liveVisits && <CallOffice key={id} number={phone} />,
        )}
    </Notice>
  );
}

export function Waiting({ round: { outbox, drafts } }: { round: Round }) {
  const count = outbox.waiting().length;
  return (
    <>
      {count > 0 && outbox.delayed.value && (
        <Notice tone="warning">
          <strong>{t("waiting", { count })}</strong>
          <p>{t("waitingHint")}</p>
        </Notice>
      )}
      {(outbox.atRisk.value || drafts.atRisk.value) && <Notice tone="bad">{t("storageFull")}</Notice>}
    </>
  );
}

/** The carer's notifications that are unread. */
export function Reminders({ round, open }: { round: Round; open?: Visit }) {
  return (
    <>
      {round.reminders().map((notification) => (
        <Reminder key={notification.seq} round={round} notification={notification} open={open} />
      ))}
    </>
  );
}

function Reminder({ round, notification, open }: { round: Round; notification: InboxNotification; open?: Visit }) {
  const { seq, subject, description } = notification;
  const visit = round.visitOf(notification);
  const read = useAction(() => round.inbox.markRead(seq));
  return (
    <Notice tone="warning">
      <strong class="written">{subject}</strong>
      {visit?.client && <p class="written">{titleOf(visit)}</p>}
      {description && <p class="written">{description}</p>}
      <Failure error={read.error} />
      <div class="actions">
        {visit && (!open || keyOf(open) !== keyOf(visit)) && (
          <a class="button" href={linkTo(visit)}>
            {t("showVisit")}
          </a>
        )}
        <Button busy={read.busy} onClick={() => read.run()}>
          {common("close")}
        </Button>
      </div>
    </Notice>
  );
}

/** On a visit's screen, the changes to the other visits, which she would not see otherwise. */
export function OtherChanges({ round, open }: { round: Round; open: Visit }) {
  const changed = round.visits().filter((visit) => visit.changes && keyOf(visit) !== keyOf(open));
  if (changed.length === 0) return null;
  return (
    <Notice tone="warning">
      <strong>{t("otherChanges")}</strong>
      {changed.map((visit) => (
        <p key={keyOf(visit)}>
          <a href={linkTo(visit)}>{[timeOf(visit.plannedFrom), ...changesOf(visit)].join(" · ")}</a>
        </p>
      ))}
    </Notice>
  );
}
