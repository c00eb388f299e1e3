import type { Person } from "../calling/api";
import type { Peer } from "../calling/machine";
import { MissedList, useMissed } from "../calling/missed";
import type { Desk } from "../calling/page";
import { anyExpert, PersonRow, Qualifications } from "../calling/people";
import { t as calling } from "../calling/texts";
import { Button } from "../shared/controls";
import { hasStatus } from "../shared/http";
import { track } from "../shared/research";
import { Badge, Empty, Failure, Loading } from "../shared/states";
import { useStore } from "../shared/store";
import { t } from "./texts";

export function ExpertsPanel({ phone, presence }: Desk) {
  const experts = useStore(presence.experts);
  const available = experts?.filter(({ status }) => status === "available");
  const others = experts?.filter(({ status }) => status !== "available") ?? [];
  const call = (peer: Peer) => {
    track("call", peer === anyExpert ? "anyExpert" : "oneExpert");
    phone.dial(peer);
  };
  return (
    <>
      <div class="call-any">
        <Button kind="primary" icon="video" onClick={() => call(anyExpert)}>
          {t("callAny")}
        </Button>
      </div>
      <MissedCalls phone={phone} />
      <section class="stack">
        <h2 aria-live="polite">{available ? t("availableCount", { count: available.length }) : t("availableNow")}</h2>
        {!available && <Loading />}
        {available?.length === 0 && <Empty icon="people">{t("nobodyAvailable")}</Empty>}
        {available && <Experts experts={available} onCall={call} />}
      </section>
      {others.length > 0 && (
        <details>
          <summary>{t("othersCount", { count: others.length })}</summary>
          <div class="stack">
            <p class="hint">{t("othersHint")}</p>
            <Experts experts={others} onCall={call} />
          </div>
        </details>
      )}
    </>
  );
}

/** Those that have not been returned. */
export function MissedCalls({ phone }: Pick<Desk, "phone">) {
  const { value, error, reload } = useMissed(phone);
  const missed = value?.filter(({ open }) => open > 0) ?? [];
  // The page says elsewhere that it is offline.
  if (missed.length === 0 && (error === undefined || hasStatus(error, 0))) return null;
  return (
    <section class="stack">
      <h2>{calling("missedCalls")}</h2>
      {missed.length > 0 ? <MissedList phone={phone} calls={missed} /> : <Failure error={error} retry={reload} />}
    </section>
  );
}

function Experts({ experts, onCall }: { experts: Person[]; onCall(expert: Person): void }) {
  if (experts.length === 0) return null;
  return (
    <ul class="list">
      {experts.map((expert) => (
        <PersonRow key={expert.ext} person={expert} action={t("call")} onAction={() => onCall(expert)}>
          {expert.status !== "available" && <Badge>{t(expert.status)}</Badge>}
          <Qualifications person={expert} />
        </PersonRow>
      ))}
    </ul>
  );
}
