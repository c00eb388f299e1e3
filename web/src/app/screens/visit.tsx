import { dayOf } from "../../shared/dates";
import { Icon } from "../../shared/icon";
import { Screen } from "../../shared/layout";
import { SurveyOffer } from "../../shared/research";
import { Notice } from "../../shared/states";
import type { Visit } from "../care";
import { ServiceList } from "../parts";
import type { About, Person } from "../people";
import { Read } from "../reading";
import { t } from "../texts/visits";
import { formatWhen, useVisit, VisitCard, visitLink } from "../visits";

export function VisitDetails({ person, query }: About) {
  const load = useVisit(person, query);
  const known = load.value?.data;
  return (
    <Screen title={t("visit")} back={person.link(["calendar"], { day: known && dayOf(known.plannedFrom) })}>
      <Read load={load}>
        {(visit) => (
          <>
            <VisitCard visit={visit} />
            {visit.status === "planned" && <Changes person={person} visit={visit} />}
            <SurveyOffer />
            <Services visit={visit} />
          </>
        )}
      </Read>
    </Screen>
  );
}

function Changes({ person, visit }: { person: Person; visit: Visit }) {
  const pending = visit.pendingRequest;
  if (pending) {
    return (
      <Notice>
        <p>{t("awaitingDecision")}</p>
        {pending.from && pending.to && <p>{t("proposed", { when: formatWhen(pending.from, pending.to) })}</p>}
      </Notice>
    );
  }
  // The device's copy does not say what can be changed.
  if (visit.isCancelable === undefined || !person.allows("changeCareMissions", visit.organizationId)) return null;
  if (!visit.isCancelable && !visit.isShiftable) return <p class="hint">{t("fixed")}</p>;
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
  const actual = visit.actualServices ?? [];
  const unreported = visit.plannedServices?.filter(({ id }) => !actual.some((service) => service.id === id)) ?? [];
  const services = [...actual, ...unreported];
  if (services.length === 0) return null;
  return (
    <section class="stack">
      <h2>{t("services")}</h2>
      <ServiceList services={services} />
    </section>
  );
}
