import { dayOf, formatDay } from "../../shared/dates";
import { Icon } from "../../shared/icon";
import { Screen } from "../../shared/layout";
import { PasskeyOffer } from "../../shared/passkeys";
import type { Me } from "../../shared/profile";
import { ConsentQuestion } from "../../shared/research";
import { Empty } from "../../shared/states";
import { keyOf, type Resolution, type Visit } from "../care";
import { Carer, useContacts } from "../carer";
import type { About, Person } from "../people";
import { Announcer, useMoment, VisitProgress } from "../progress";
import { Nothing, Read } from "../reading";
import { overviewOf, servicesOf, stageOf } from "../stage";
import { t as live } from "../texts/live";
import { t } from "../texts/visits";
import { useNearVisits, useVisit } from "../visit-readings";
import { ChangeBadge, formatWhen, Hours, VisitList, visitLink, When } from "../visits";
import { UrgentMessages } from "./messages";
import { RequestChoices } from "./requests";

const shownLater = 3;

export function Start({ me, person, people }: About & { me: Me; people: Person[] }) {
  return (
    <Screen title={t("hello", { name: me.firstname || me.lastname })}>
      <UrgentMessages people={people} />
      {person.allows("viewCareMissions") ? <Visits person={person} /> : <Empty>{t("visitsNotShared")}</Empty>}
      <PasskeyOffer username={me.username} />
      <ConsentQuestion />
      <RequestChoices person={person} />
    </Screen>
  );
}

function Visits({ person }: { person: Person }) {
  const load = useNearVisits(person);
  const moment = useMoment(load.value);
  const contacts = useContacts(person);
  const { next, current, later } = overviewOf(load.value?.data ?? [], moment.now, moment.outdated);
  const card = (visit: Visit) => {
    const stage = stageOf(visit, moment.now, moment.outdated);
    const name = `${visit.subject}, ${formatWhen(visit.plannedFrom, visit.plannedTo)}`;
    return (
      <article key={keyOf(visit)} class="card stack home-visit" aria-label={name}>
        <a class={`stack tight ${visit === next ? "next-visit" : ""}`} href={visitLink(person, visit)}>
          {visit === next ? <NextVisit visit={visit} /> : <OtherVisit visit={visit} />}
          <ChangeBadge visit={visit} />
        </a>
        <VisitProgress person={person} visit={visit} moment={moment} />
        {stage === "left" && <WorkDone person={person} visit={visit} />}
        {stage !== "canceled" && <Carer person={person} visit={visit} contacts={contacts} />}
      </article>
    );
  };
  return (
    <>
      <Read load={load} about={person}>
        {() => (
          <>
            {current.map(card)}
            {!next && <Nothing icon="calendar">{t(current.length > 0 ? "noFurtherPlanned" : "nonePlanned")}</Nothing>}
            {later.length > 0 && (
              <section class="stack">
                <h2>{t("otherVisits")}</h2>
                <VisitList person={person} visits={later.slice(0, shownLater)} dated />
              </section>
            )}
          </>
        )}
      </Read>
      <Announcer visits={[...current, ...later.slice(0, shownLater)]} moment={moment} />
    </>
  );
}

function NextVisit({ visit }: { visit: Visit }) {
  return (
    <>
      <h2>{t("nextVisit")}</h2>
      <p class="when">
        {formatDay(dayOf(visit.plannedFrom))}
        <br />
        <Hours from={visit.plannedFrom} to={visit.plannedTo} />
      </p>
      <div class="fact">
        <strong class="grow written">{visit.subject}</strong>
        <Icon name="next" />
      </div>
    </>
  );
}

function OtherVisit({ visit }: { visit: Visit }) {
  return (
    <div class="fact">
      <div class="grow stack tight">
        <h2>{visit.subject}</h2>
        <p>
          <When from={visit.plannedFrom} to={visit.plannedTo} />
        </p>
      </div>
      <Icon name="next" />
    </div>
  );
}

/** Only a visit's details have the names of its services. */
function WorkDone({ person, visit }: { person: Person; visit: Visit }) {
  const services = servicesOf(useVisit(person, visit).value?.data ?? visit);
  const line = (status: Resolution) => {
    const names = services.filter((service) => service.status === status).map(({ name }) => name);
    if (names.length === 0) return null;
    return (
      <p class="written">
        <strong>{live(status)}</strong> {names.join(", ")}
      </p>
    );
  };
  return (
    <>
      {line("done")}
      {line("notdone")}
    </>
  );
}
