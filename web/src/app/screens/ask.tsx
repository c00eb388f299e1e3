// The forms with which a person asks their care organisation for something.
import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { api } from "../../shared/api";
import { randomText } from "../../shared/base64url";
import { Field, Form, Select, TextArea } from "../../shared/controls";
import { addDays, clockOf, dayOf, instantOf, isDay, today } from "../../shared/dates";
import { ApiError, hasStatus } from "../../shared/http";
import { Screen } from "../../shared/layout";
import { useAction } from "../../shared/load";
import { offerSurvey, track } from "../../shared/research";
import { navigate } from "../../shared/route";
import { Explained } from "../../shared/states";
import type { TaskRequest, Visit } from "../care";
import { useOffices } from "../offices";
import type { About, Person } from "../people";
import { CallOffice } from "../phone";
import { Read } from "../reading";
import { t } from "../texts/requests";
import { t as visits } from "../texts/visits";
import { useVisit } from "../visit-readings";
import { VisitCard, visitLink, visitNamedIn } from "../visits";
import { endOfDay } from "./amend";

interface RequestFormProps {
  person: Person;
  request: TaskRequest;
  /** The visit that is to change. */
  visit?: Visit;
  /** The label of the free text. */
  note?: string;
  noteRequired?: boolean;
  /** A last line for the free text. */
  signature?: string;
  /** Why the request cannot be sent as it is. */
  problem?: string;
  children?: ComponentChildren;
}

/** The organisation cannot take a request. Unlike a mistake in the form, that is a reason to call. */
class NotTaken extends Explained {}

function RequestForm({ person, request, visit, note, noteRequired, signature, problem, children }: RequestFormProps) {
  const [description, setDescription] = useState("");
  const offices = useOffices(person).filter(({ id }) => !visit && person.allows("createTasks", id));
  const [chosen, setChosen] = useState<string>();
  const organizationId = visit?.organizationId ?? chosen ?? offices[0]?.id;
  const body = {
    ...request,
    careMissionId: visit?.id,
    // With one there is no choice, and the request stays the same whether or not its name has been read yet.
    organizationId: visit || offices.length > 1 ? organizationId : undefined,
    description: `${description.trim()}\n${signature ?? ""}`.trim(),
  };
  // Sending the same again, after an answer was lost, must not make a second request.
  const key = useMemo(randomText, [JSON.stringify(body)]);
  const send = useAction(async () => {
    if (problem) throw new Explained(problem);
    await api.post(person.api("tasks"), body, { headers: { "Idempotency-Key": key } }).catch((error) => {
      throw hasStatus(error, 409) ? new NotTaken(t("notPossible")) : error;
    });
    track("request", request.type);
    void offerSurvey("request");
    navigate(visit ? visitLink(person, visit) : person.link(["requests"], { sent: "yes" }), { replace: true });
  });
  return (
    <div class="card stack">
      <Form action={send} submit={t(request.type === "cancelCareMission" ? "sendCancel" : "send")}>
        {offices.length > 1 && (
          <Select
            label={t("whichOffice")}
            value={organizationId ?? ""}
            options={offices.map(({ id, name }) => [id, name])}
            onValue={setChosen}
          />
        )}
        {children}
        <TextArea
          label={note ?? t("note")}
          hint={person.isMe ? undefined : t("readers", { name: person.name })}
          value={description}
          onValue={setDescription}
          required={noteRequired}
          maxLength={2000}
        />
      </Form>
      {send.error instanceof ApiError || send.error instanceof NotTaken ? (
        <CallOffice person={person} organizationId={organizationId} />
      ) : null}
    </div>
  );
}

function ChangeVisit(props: About & { title: string; children(visit: Visit): ComponentChildren }) {
  const { person, query } = props;
  const named = visitNamedIn(query);
  return (
    <Screen title={props.title} back={visitLink(person, named)}>
      <Read load={useVisit(person, named)} about={person} organizationId={named.organizationId}>
        {(visit) => (
          <>
            <VisitCard visit={visit} />
            {props.children(visit)}
          </>
        )}
      </Read>
    </Screen>
  );
}

export function CancelVisit({ person, query }: About) {
  return (
    <ChangeVisit person={person} query={query} title={visits("cancel")}>
      {(visit) => <RequestForm person={person} visit={visit} request={{ type: "cancelCareMission" }} />}
    </ChangeVisit>
  );
}

export function PostponeVisit({ person, query }: About) {
  return (
    <ChangeVisit person={person} query={query} title={visits("postpone")}>
      {(visit) => <Proposal person={person} visit={visit} />}
    </ChangeVisit>
  );
}

/** Asks for a new start. The visit keeps its length. */
function Proposal({ person, visit }: { person: Person; visit: Visit }) {
  const [day, setDay] = useState(dayOf(visit.plannedFrom));
  const [clock, setClock] = useState(clockOf(visit.plannedFrom));
  const planned = Date.parse(visit.plannedFrom);
  const start = isDay(day) && clock ? instantOf(day, clock).getTime() : planned;
  const end = start + Date.parse(visit.plannedTo) - planned;
  return (
    <RequestForm
      person={person}
      visit={visit}
      request={{ type: "postponeCareMission", from: new Date(start).toISOString(), to: new Date(end).toISOString() }}
      problem={start === planned || start < Date.now() ? t("chooseAnotherTime") : undefined}
    >
      <div class="columns pair">
        <Field label={t("newDay")} type="date" min={today()} value={day} onValue={setDay} required />
        <Field label={t("newTime")} type="time" value={clock} onValue={setClock} required />
      </div>
    </RequestForm>
  );
}

export function AskForAbsence({ person }: About) {
  const [first, setFirst] = useState(addDays(today(), 1));
  const [last, setLast] = useState("");
  const valid = isDay(first) && (last === "" || (isDay(last) && first <= last));
  const period = valid && {
    from: instantOf(first, "00:00").toISOString(),
    to: last ? endOfDay(last) : undefined,
  };
  return (
    <Screen title={t("askAbsence")} back={person.link(["requests"])}>
      <p>{t("absenceHelp")}</p>
      <RequestForm
        person={person}
        request={{ type: "absence", ...period }}
        problem={valid ? undefined : t("checkDays")}
      >
        <div class="columns pair">
          <Field label={t("firstDay")} type="date" value={first} onValue={setFirst} required />
          <Field label={t("lastDay")} hint={t("lastDayHint")} type="date" min={first} value={last} onValue={setLast} />
        </div>
      </RequestForm>
    </Screen>
  );
}

export function AskForService({ person }: About) {
  return (
    <Screen title={t("askService")} back={person.link(["requests"])}>
      <p>{t("serviceHelp")}</p>
      <RequestForm person={person} request={{ type: "additionalService" }} note={t("serviceNote")} noteRequired />
    </Screen>
  );
}

export function AskForCall({ person }: About) {
  const [phone, setPhone] = useState("");
  return (
    <Screen title={t("askCall")} back={person.link(["requests"])}>
      <p>{t("callHelp")}</p>
      <RequestForm
        person={person}
        request={{ type: "phoneCallback" }}
        note={t("callNote")}
        signature={phone.trim() && t("callMeAt", { phone: phone.trim() })}
      >
        {!person.isMe && (
          <Field label={t("ownNumber")} type="tel" autocomplete="tel" maxLength={40} value={phone} onValue={setPhone} />
        )}
      </RequestForm>
    </Screen>
  );
}
