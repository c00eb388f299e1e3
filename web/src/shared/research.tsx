// Usage recording and surveys. Neither may ever get in a person's way, so their failures are silent.
import { api } from "./api";
import { Button, Checkbox } from "./controls";
import { webAddress } from "./http";
import { useAction } from "./load";
import { beforeSignOut } from "./session";
import { Failure } from "./states";
import { Store, useStore } from "./store";
import { common } from "./texts";

export type Application = "app" | "cxc" | "rs";

interface Research {
  usageAvailable: boolean;
  usageConsent: "unasked" | "yes" | "no";
  surveyAvailable: boolean;
  surveysDeclined: boolean;
}

const route = "/api/v1/users/me/research";
const batchSize = 50;
const batchWait = 10_000;

/** Is undefined while unknown, and on a server that has neither. */
export const research = new Store<Research | undefined>(undefined);
const survey = new Store<string | undefined>(undefined);

let application: Application | undefined;
let events: { category: string; action: string; at: Date }[] = [];
let timer: number | undefined;

/** Begins for the signed-in person. */
export async function startResearch(page: Application): Promise<void> {
  application = page;
  beforeSignOut(flush);
  addEventListener("pagehide", flush);
  document.addEventListener("visibilitychange", () => document.hidden && flush());
  research.set(await api.get<Research>(route).catch(() => undefined));
}

const recording = () => research.value?.usageAvailable && research.value.usageConsent === "yes";

/** Counts the use of a function, if the person has agreed. Both words are camelCase constants, never data. */
export function track(category: string, action: string): void {
  // Until the person's choice is known, events wait here; flush asks again.
  if (research.value && !recording()) return;
  events.push({ category, action, at: new Date() });
  if (events.length >= batchSize) void flush();
  else timer ??= window.setTimeout(flush, batchWait);
}

async function flush(): Promise<void> {
  const batch = events;
  clearTimeout(timer);
  [events, timer] = [[], undefined];
  if (batch.length > 0 && recording()) {
    await api.post("/api/v1/usage", { application, events: batch }, { keepalive: true }).catch(() => undefined);
  }
}

async function change(wanted: Partial<Pick<Research, "usageConsent" | "surveysDeclined">>): Promise<void> {
  events = [];
  research.set(await api.put<Research>(route, wanted));
}

/** Has `<SurveyOffer>` appear, if the server has a survey for this person now. */
export async function offerSurvey(occasion: "call" | "request"): Promise<void> {
  if (!research.value?.surveyAvailable || research.value.surveysDeclined) return;
  const offer = await api
    .post<{ url: string } | undefined>("/api/v1/surveys/offer", { occasion })
    .catch(() => undefined);
  if (offer) survey.set(webAddress(offer.url));
}

/** Asks once whether usage may be recorded. It belongs on a page's first screen. */
export function ConsentQuestion() {
  const state = useStore(research);
  const answer = useAction((usageConsent: "yes" | "no") => change({ usageConsent }));
  if (!state?.usageAvailable || state.usageConsent !== "unasked") return null;
  return (
    <section class="card stack" aria-label={common("consentTitle")}>
      <h2>{common("consentTitle")}</h2>
      <p>{common("consentText")}</p>
      <Failure error={answer.error} />
      <div class="actions">
        <Button onClick={() => answer.run("yes")}>{common("consentYes")}</Button>
        <Button onClick={() => answer.run("no")}>{common("consentNo")}</Button>
      </div>
    </section>
  );
}

/** Shows the survey that `offerSurvey` got. It is no dialog, so that it never covers a call. */
export function SurveyOffer() {
  const url = useStore(survey);
  const close = () => survey.set(undefined);
  const decline = useAction(() => change({ surveysDeclined: true }).then(close));
  if (!url) return null;
  return (
    <section class="card stack" aria-label={common("surveyTitle")}>
      <h2>{common("surveyTitle")}</h2>
      <p>{common("surveyText")}</p>
      <Failure error={decline.error} />
      <div class="actions">
        <a class="button primary" href={url} target="_blank" rel="noreferrer" onClick={() => setTimeout(close)}>
          {common("surveyYes")}
        </a>
        <Button onClick={close}>{common("surveyLater")}</Button>
        <Button kind="quiet" onClick={() => decline.run()}>
          {common("surveyNever")}
        </Button>
      </div>
    </section>
  );
}

/** Lets the person change both answers. It is empty where neither is configured. */
export function ResearchSettings() {
  const state = useStore(research);
  const save = useAction(change);
  return (
    <>
      {state?.usageAvailable && (
        <Checkbox
          label={common("consentSetting")}
          checked={state.usageConsent === "yes"}
          onValue={(agreed) => save.run({ usageConsent: agreed ? "yes" : "no" })}
        />
      )}
      {state?.surveyAvailable && (
        <Checkbox
          label={common("surveySetting")}
          checked={!state.surveysDeclined}
          onValue={(wanted) => save.run({ surveysDeclined: !wanted })}
        />
      )}
      <Failure error={save.error} />
    </>
  );
}
