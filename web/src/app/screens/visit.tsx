import { useState } from "preact/hooks";
import { Button } from "../../shared/controls";
import { dayOf } from "../../shared/dates";
import { Icon } from "../../shared/icon";
import { Screen } from "../../shared/layout";
import { SurveyOffer } from "../../shared/research";
import { Notice } from "../../shared/states";
import type { Visit } from "../care";
import { Carer, useContacts } from "../carer";
import { ServiceList } from "../parts";
import type { About, Person } from "../people";
import { CallOffice } from "../phone";
import { Announcer, useMoment, VisitProgress } from "../progress";
import { Read } from "../reading";
import { isOverdue, servicesOf, stageOf } from "../stage";
import { t as requests } from "../texts/requests";
import { t } from "../texts/visits";
import { useVisit } from "../visit-readings";
import { Proposed, VisitCard, visitLink, visitNamedIn } from "../visits";
import { Withdraw } from "./amend";

export function VisitDetails({ person, query }: About) {
  const load = useVisit(person, visitNamedIn(query));
  const moment = useMoment(load.value);
  const contacts = useContacts(person);
  const known = load.value?.data;
  return (
    <Screen title={t("visit")} back={person.link(["calendar"], { day: known && dayOf(known.plannedFrom) })}>
      <Read load={load} about={person} organizationId={known?.organizationId}>
        {(visit) => (
          <>
            <VisitCard visit={visit}>
              <VisitProgress person={person} visit={visit} moment={moment} />
              <Carer person={person} visit={visit} contacts={contacts} />
            </VisitCard>
            <PendingChange person={person} visit={visit} />
            <Changes person={person} visit={visit} now={moment.now} />
            <SurveyOffer />
            <Services visit={visit} />
          </>
        )}
      </Read>
      <Announcer visits={known && [known]} moment={moment} />
    </Screen>
  );
}

function PendingChange({ person, visit }: { person: Person; visit: Visit }) {
  const { organizationId } = visit;
  const pending = visit.status === "planned" ? visit.pendingRequest : undefined;
  const [withdrawing, setWithdrawing] = useState<typeof pending>();
  return (
    <>
      {pending && (
        <Notice>
          <p>{t("awaitingDecision")}</p>
          {pending.from && pending.to && <Proposed from={pending.from} to={pending.to} />}
          {person.allows("changeCareMissions", organizationId) && (
            <Button onClick={() => setWithdrawing(pending)}>{requests("withdraw")}</Button>
          )}
        </Notice>
      )}
      {withdrawing && (
        <Withdraw
          person={person}
          task={{ ...withdrawing, id: withdrawing.requestId, organizationId }}
          onClose={() => setWithdrawing(undefined)}
        />
      )}
    </>
  );
}

function Changes({ person, visit, now }: { person: Person; visit: Visit; now: number }) {
  if (visit.pendingRequest || ["canceled", "arrived", "left", "notMet"].includes(stageOf(visit, now))) return null;
  // The device's copy does not say what can be changed.
  if (visit.isCancelable === undefined || !person.allows("changeCareMissions", visit.organizationId)) return null;
  if (!visit.isCancelable && !visit.isShiftable) {
    if (isOverdue(visit, now)) return null; // its progress offers the call
    return (
      <div class="stack">
        <p class="hint">{t("fixed")}</p>
        <CallOffice person={person} organizationId={visit.organizationId} />
      </div>
    );
  }
  return (
    <div class="actions">
      {visit.isShiftable && (
        <a class="button" href={visitLink(person, visit, "postpone")}>
          <Icon name="clock" />
          {t("postpone")}
        </a>
      )}
      {visit.isCancelable && (
        <a class="button" href={visitLink(person, visit, "cancel")}>
          <Icon name="close" />
          {t("cancel")}
        </a>
      )}
    </div>
  );
}

function Services({ visit }: { visit: Visit }) {
  const services = servicesOf(visit);
  if (services.length === 0) return null;
  return (
    <section class="stack">
      <h2>{t("services")}</h2>
      <ServiceList services={services} />
    </section>
  );
}
