// One visit: where it is, what is to be done, and the next step.

import { useState } from "preact/hooks";
import { Button } from "../../shared/controls";
import { Icon } from "../../shared/icon";
import { Screen } from "../../shared/layout";
import { navigate } from "../../shared/route";
import { Empty, Loading, Notice } from "../../shared/states";
import { useStore } from "../../shared/store";
import { calls, callsFailure } from "../telephone";
import { Leftovers } from "./leftovers";
import { Doubt, OtherChanges, Reminders, Waiting } from "./notices";
import { CallOffice, changesOf, Hours, PhoneLink, StateBadge, titleOf } from "./parts";
import { lacksReason, Outcome, ReportForm } from "./report";
import type { Round } from "./round";
import { Steps } from "./steps";
import { t } from "./texts";
import { addressText, isOpen, isRemoved, mapLink, type Visit, type VisitName } from "./visit";

export function VisitScreen({ round, name }: { round: Round; name: Omit<VisitName, "plannedFrom"> }) {
  const telephone = useStore(calls);
  const [attempts, setAttempts] = useState(0);
  const visit = round.find(name);
  const mayFinish = (visit: Visit) => {
    const lacking = lacksReason(round.drafts.of(visit));
    if (lacking) setAttempts(attempts + 1);
    return !lacking;
  };
  return (
    <Screen title={visit ? titleOf(visit) : t("visit")} back="#/">
      {visit && (
        <div class="row" role="status">
          <Hours visit={visit} />
          <StateBadge visit={visit} />
        </div>
      )}
      {visit?.changes && <Changes round={round} visit={visit} />}
      <Waiting round={round} />
      <Doubt round={round} />
      <Leftovers round={round} />
      <Reminders round={round} open={visit} />
      {telephone && <telephone.AfterCall />}
      {telephone && <telephone.Missed />}
      {!visit && (round.plan.attempt.value ? <Empty>{t("notInRound")}</Empty> : <Loading />)}
      {visit && !isRemoved(visit) && (
        <>
          <OtherChanges round={round} open={visit} />
          <Facts visit={visit} />
          {telephone && <telephone.Messages visit={visit} />}
          {isOpen(visit) ? <ReportForm round={round} visit={visit} attempts={attempts} /> : <Outcome visit={visit} />}
          <div class="stack">
            <CallExpert visit={visit} />
            <CallOffice number={round.phoneOf(visit.organizationId)} />
          </div>
          <Steps round={round} visit={visit} mayFinish={() => mayFinish(visit)} />
        </>
      )}
    </Screen>
  );
}

function Changes({ round, visit }: { round: Round; visit: Visit }) {
  const acknowledge = () => {
    round.acknowledge(visit);
    if (isRemoved(visit)) navigate("#/", { replace: true });
  };
  return (
    <Notice tone="bad">
      {changesOf(visit).map((text) => (
        <p key={text}>
          <strong>{text}</strong>
        </p>
      ))}
      <Button onClick={acknowledge}>{t("seen")}</Button>
    </Notice>
  );
}

function Facts({ visit: { client, subject, description, status, unconfirmed } }: { visit: Visit }) {
  const address = client?.address;
  const numbers = [...new Set([client?.phoneNumber, client?.phoneNumber2])];
  return (
    <section class="card stack">
      <h2 class="written">{subject}</h2>
      {unconfirmed && <Notice tone="warning">{t("unconfirmed")}</Notice>}
      {address ? <p class="written">{addressText(address)}</p> : status === "planned" && <p>{t("noAddress")}</p>}
      <div class="actions">
        {address && (
          <a class="button" href={mapLink(address)} target="_blank" rel="noreferrer">
            <Icon path="M12 21c-9-9-8-18 0-18s9 9 0 18M10 9.5a2 2 0 1 0 4 0 2 2 0 1 0-4 0" />
            {t("map")}
          </a>
        )}
        {numbers.map((number) => number && <PhoneLink key={number} number={number} />)}
      </div>
      {description && <p class="written">{description}</p>}
      {client?.additionalInfo && <p class="written">{client.additionalInfo}</p>}
    </section>
  );
}

function CallExpert({ visit }: { visit: Visit }) {
  const telephone = useStore(calls);
  const failed = useStore(callsFailure) !== undefined;
  if (failed) return <p class="hint">{t("noCalls")}</p>;
  return (
    <Button icon="video" busy={!telephone} aria-disabled={!telephone} onClick={() => telephone?.callAbout(visit)}>
      {t("callExpert")}
    </Button>
  );
}
