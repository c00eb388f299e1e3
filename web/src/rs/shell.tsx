// Which screen the signed-in carer sees. A call leaves the address alone, so that she is back where she was after it.

import { Frame, Settings } from "../calling/frame";
import { Alerts } from "../shared/alerts";
import { Icon } from "../shared/icon";
import { Screen } from "../shared/layout";
import { PasskeyOffer } from "../shared/passkeys";
import type { Me } from "../shared/profile";
import { startWorker, workerStarted } from "../shared/push";
import { ConsentQuestion } from "../shared/research";
import { useRoute } from "../shared/route";
import { Failure, Loading, Notice } from "../shared/states";
import { useStore } from "../shared/store";
import { Day } from "./round/day";
import { Leftovers } from "./round/leftovers";
import { Reminders, Waiting } from "./round/notices";
import { Round } from "./round/round";
import { t as texts } from "./round/texts";
import { VisitScreen } from "./round/visit-screen";
import { calls, callsFailure, connectCalls, inCall } from "./telephone";
import { t } from "./texts";

let opened: Round | undefined;

/** On a poor link the round comes first, and then the rest of the page. */
function open(me: Me): Round {
  const round = new Round(me.id);
  void round.start().then(() => {
    void connectCalls();
    void startWorker();
  });
  return round;
}

export function Shell({ me }: { me: Me }) {
  opened ??= open(me);
  const round = opened;
  useStore(round.changes);
  const telephone = useStore(calls);
  const { segments, query } = useRoute();
  if (useStore(inCall) && telephone) return <telephone.CallScreen />;

  const [screen, organizationId = "", id = ""] = segments;
  return (
    <Frame name={t("name")}>
      {screen === "visit" ? (
        <VisitScreen key={segments.join()} round={round} name={{ id, organizationId }} />
      ) : screen === "experts" ? (
        <Screen key="experts" title={t("title")} back="#/">
          <Experts />
        </Screen>
      ) : (
        <Home me={me} round={round} tomorrow={query.get("day") === "tomorrow"} />
      )}
    </Frame>
  );
}

function Home({ me, round, tomorrow }: { me: Me; round: Round; tomorrow: boolean }) {
  const telephone = useStore(calls);
  const alertsKnown = useStore(workerStarted);
  const noRound = round.whyNone();
  return (
    <Screen title={noRound ? t("title") : texts("title")}>
      <Waiting round={round} />
      <Leftovers round={round} />
      <Reminders round={round} />
      {noRound ? (
        <>
          <Experts />
          <Notice>{texts(noRound)}</Notice>
        </>
      ) : (
        <>
          {telephone && <telephone.AfterCall />}
          <Day round={round} tomorrow={tomorrow} />
          <a class="button" href="#/experts">
            <Icon name="video" />
            {t("title")}
          </a>
          {telephone && <telephone.Missed />}
          {telephone && <telephone.Messages />}
        </>
      )}
      <PasskeyOffer username={me.username} />
      <ConsentQuestion />
      <Settings>{alertsKnown && <Alerts calls />}</Settings>
    </Screen>
  );
}

function Experts() {
  const telephone = useStore(calls);
  const failure = useStore(callsFailure);
  if (!telephone) return failure === undefined ? <Loading /> : <Failure error={failure} />;
  return (
    <>
      <telephone.LineNotice />
      <telephone.AfterCall />
      <telephone.Experts />
      <telephone.Messages />
      <telephone.History />
    </>
  );
}
