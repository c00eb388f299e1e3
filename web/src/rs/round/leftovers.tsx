// What the carer has entered and the office will never get, unless she tells them.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../shared/controls";
import { Confirm } from "../../shared/dialog";
import { Notice } from "../../shared/states";
import { common } from "../../shared/texts";
import { type Draft, placeOf, reasonFor } from "./drafts";
import type { Entry } from "./outbox";
import { CallOffice, timeOf, titleOf } from "./parts";
import type { Round } from "./round";
import { t } from "./texts";
import { isOpen, isSame, type VisitName } from "./visit";

/** What will not reach the office by itself: refused events, and drafts whose visit has ended without them. */
export function Leftovers({ round }: { round: Round }) {
  const { outbox, drafts, plan } = round;
  const refused = outbox.items.value.filter(({ refusal }) => refusal !== undefined).sort((a, b) => a.order - b.order);
  const orphans = drafts.items.value.filter((draft) => {
    const visit = round.find(draft.visit);
    return visit ? !isOpen(visit) || !isSame(visit, draft.visit) : plan.reading.value?.lacking === false;
  });
  return (
    <>
      {refused.map((entry) => (
        <Refused key={entry.event.id} round={round} entry={entry} />
      ))}
      {orphans.map((draft) => (
        <Leftover
          key={placeOf(draft.visit)}
          round={round}
          title={t("draftLeft")}
          visit={draft.visit}
          remove={() => drafts.discard(draft.visit)}
        >
          <Written draft={draft} />
        </Leftover>
      ))}
    </>
  );
}

function Refused({ round, entry: { event, visit, draft, phone, refusal } }: { round: Round; entry: Entry }) {
  return (
    <Leftover
      round={round}
      title={t("refused")}
      visit={visit}
      phone={phone}
      retry={() => round.outbox.sendAgain(event.id)}
      remove={() => round.outbox.set(event.id, undefined)}
    >
      <p>
        {t(event.type)}: {timeOf(event.at)}
      </p>
      {event.expectedAt && <p>{t("is_delayed", { time: timeOf(event.expectedAt) })}</p>}
      {draft && <Written draft={event.type === "left" ? draft : { ...draft, services: [] }} />}
      <p class="hint" lang="en">
        {refusal?.replace(/^\w+: /, "")}
      </p>
    </Leftover>
  );
}

interface LeftoverProps {
  round: Round;
  title: string;
  visit: VisitName;
  phone?: string;
  retry?(): void;
  remove(): void;
  children: ComponentChildren;
}

function Leftover({ round, title, visit, phone, retry, remove, children }: LeftoverProps) {
  const [asking, setAsking] = useState(false);
  const known = round.find(visit);
  return (
    <Notice tone="bad">
      <strong>{title}</strong>
      <p class="written">
        {t("visitAt", { time: timeOf(visit.plannedFrom) })}
        {known?.client && isSame(known, visit) && `: ${titleOf(known)}`}
      </p>
      {children}
      <p>{t("tellOffice")}</p>
      <div class="actions">
        <CallOffice number={round.phoneOf(visit.organizationId) ?? phone} />
        {retry && <Button onClick={retry}>{common("retry")}</Button>}
        <Button onClick={() => setAsking(true)}>{t("remove")}</Button>
      </div>
      {asking && (
        <Confirm
          title={t("removeTitle")}
          confirm={t("remove")}
          kind="danger"
          onConfirm={async () => remove()}
          onClose={() => setAsking(false)}
        >
          <p>{t("removeHint")}</p>
        </Confirm>
      )}
    </Notice>
  );
}

function Written({ draft }: { draft: Draft }) {
  const outcome = (id: string) => (draft.done.includes(id) ? [t("done")] : [t("notDone"), reasonFor(draft, id)]);
  const lines = [
    ...draft.services.map(({ id, name }) => [name, outcome(id).filter(Boolean).join(", ")]),
    [t("report"), draft.report],
    [t("note"), draft.note],
  ];
  return <p class="written">{lines.flatMap(([label, text]) => (text ? `${label}: ${text}` : [])).join("\n")}</p>;
}
