// The frame around every screen: whose care is shown, the way to the others, and what arrives live.
import type { FunctionComponent } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Select } from "../shared/controls";
import { Icon } from "../shared/icon";
import { Header, Screen } from "../shared/layout";
import type { Me } from "../shared/profile";
import { track } from "../shared/research";
import { navigate, useRoute } from "../shared/route";
import { Empty, Loaded, Notice } from "../shared/states";
import { recall, remember } from "../shared/storage";
import { useStore } from "../shared/store";
import { common } from "../shared/texts";
import type { Relation } from "./care";
import { arrival, liveInbox } from "./live";
import { mainPlaces, morePlaces, type Place } from "./menu";
import { type About, type Person, peopleOf, useRelations } from "./people";
import { AskForAbsence, AskForCall, AskForService, CancelVisit, PostponeVisit } from "./screens/ask";
import { Audit } from "./screens/audit";
import { Calendar } from "./screens/calendar";
import { AddCode } from "./screens/code";
import { Contacts } from "./screens/contacts";
import { Invite } from "./screens/invite";
import { Invoices } from "./screens/invoices";
import { Messages } from "./screens/messages";
import { More } from "./screens/more";
import { ChangePassword } from "./screens/password";
import { Plan } from "./screens/plan";
import { Relatives } from "./screens/relatives";
import { Requests } from "./screens/requests";
import { Settings } from "./screens/settings";
import { SignIns } from "./screens/signins";
import { Start } from "./screens/start";
import { Subscribe } from "./screens/subscribe";
import { VisitDetails } from "./screens/visit";
import { Vitals } from "./screens/vitals";
import { t } from "./texts/frame";

type Screens = Record<string, FunctionComponent<About & { me: Me; people: Person[]; relations: Relation[] }>>;

/** The screens about a person's care, which offer to switch to another person. */
const careScreens: Screens = {
  start: Start,
  calendar: Calendar,
  subscribe: Subscribe,
  visit: VisitDetails,
  cancel: CancelVisit,
  postpone: PostponeVisit,
  requests: Requests,
  absence: AskForAbsence,
  service: AskForService,
  callback: AskForCall,
  more: More,
  plan: Plan,
  contacts: Contacts,
  invoices: Invoices,
  vitals: Vitals,
};

const ownScreens: Screens = {
  messages: Messages,
  relatives: Relatives,
  invite: Invite,
  code: AddCode,
  settings: Settings,
  password: ChangePassword,
  signins: SignIns,
  audit: Audit,
};

const screens = new Map(Object.entries({ ...careScreens, ...ownScreens }));

export function Shell({ me }: { me: Me }) {
  const relations = useRelations(me);
  return (
    <>
      <Header name={t("name")} />
      {relations.value ? (
        <Frame me={me} relations={relations.value.data} />
      ) : (
        <main>
          <Loaded load={relations}>{() => null}</Loaded>
        </main>
      )}
    </>
  );
}

function Frame({ me, relations }: { me: Me; relations: Relation[] }) {
  const { segments, query } = useRoute();
  const [name = "start"] = segments;
  const people = useMemo(() => peopleOf(me, relations), [me, relations]);
  const named = query.get("for");
  const found = people.find(({ id }) => id === (named ?? recall("person")));
  const person = found ?? people[0];
  const isCare = name in careScreens;
  // A link about someone whom one no longer helps must not quietly show another person.
  const Shown = isCare && named && !found ? undefined : screens.get(name);

  useEffect(() => {
    if (Shown) track("screen", name);
    return () => arrival.set(undefined);
  }, [name]);

  return (
    <div class="frame">
      <Navigation person={person} current={name} />
      <main class="stack loose">
        <Arrival hidden={name === "messages"} />
        {isCare && people.length > 1 && <Switcher people={people} person={person} screen={name} />}
        {Shown ? (
          <Shown key={`${name} ${person.id}`} {...{ me, people, person, relations, query }} />
        ) : (
          <Screen title={t("name")} back={person.link(["start"])}>
            <Empty>{common("notFound")}</Empty>
          </Screen>
        )}
      </main>
    </div>
  );
}

function Navigation({ person, current }: { person: Person; current: string }) {
  const unread = useStore(liveInbox().items)?.filter((item) => !item.read).length ?? 0;
  const entry = ({ screen, icon, includes }: Place, only?: "wide-only" | "narrow-only") => (
    <a
      key={screen}
      class={only}
      href={person.link([screen])}
      aria-current={screen === current ? "page" : includes?.includes(current)}
    >
      <Icon name={icon} />
      {t(screen)}
      {screen === "messages" && unread > 0 && (
        <span class="count">
          {unread} <span class="visually-hidden">{t("unread")}</span>
        </span>
      )}
    </a>
  );
  const more = morePlaces(person);
  const includes = more.flatMap((place) => [place.screen, ...(place.includes ?? [])]);
  return (
    <nav class="tabs">
      {mainPlaces(person).map((place) => entry(place))}
      {entry({ screen: "more", icon: "menu", includes }, "narrow-only")}
      {more.map((place) => entry(place, "wide-only"))}
    </nav>
  );
}

function Switcher({ people, person, screen }: { people: Person[]; person: Person; screen: string }) {
  const choose = (id: string) => {
    const chosen = people.find((candidate) => candidate.id === id) ?? person;
    const offered = [...mainPlaces(chosen), ...morePlaces(chosen)].some((place) => place.screen === screen);
    remember("person", chosen.id);
    track("people", "switch");
    navigate(chosen.link([offered ? screen : "start"]));
  };
  const options = people.map(({ id, name, isMe }): [string, string] => [id, isMe ? t("myself", { name }) : name]);
  return (
    <div class="switcher">
      <Select label={t("careOf")} value={person.id} options={options} onValue={choose} />
    </div>
  );
}

/** The region is always there, because screen readers announce only what appears in one that was. */
function Arrival({ hidden }: { hidden: boolean }) {
  const notification = useStore(arrival);
  return (
    <div class="arrival" aria-live="polite">
      {notification && !hidden && (
        <Notice>
          <p class="written">
            <strong>{notification.subject}</strong>
          </p>
          <a class="button" href="#/messages">
            {t("readMessage")}
          </a>
        </Notice>
      )}
    </div>
  );
}
