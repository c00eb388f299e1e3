import { addDays, type Day, dayOf, formatDate, formatDay, isDay, today } from "../../shared/dates";
import { Screen } from "../../shared/layout";
import { navigate } from "../../shared/route";
import { Notice } from "../../shared/states";
import { common } from "../../shared/texts";
import type { Visit } from "../care";
import { LinkRow, Stepper } from "../parts";
import type { About } from "../people";
import { Nothing, Read } from "../reading";
import { t as frame } from "../texts/frame";
import { t } from "../texts/visits";
import { isKept, type Period, useVisitsIn } from "../visit-readings";
import { VisitList } from "../visits";

const firstOfMonth = (day: Day): Day => `${day.slice(0, 8)}01`;

function monthOf(day: Day): Period {
  const from = firstOfMonth(day);
  return { from, to: addDays(firstOfMonth(addDays(from, 31)), -1) };
}

/** Returns the weeks that a month touches, Monday to Sunday. */
function weeksOf({ from, to }: Period): Day[][] {
  const weeks = [];
  const sinceMonday = (new Date(from).getUTCDay() + 6) % 7;
  for (let monday = addDays(from, -sinceMonday); monday <= to; monday = addDays(monday, 7)) {
    weeks.push(Array.from({ length: 7 }, (_, weekday) => addDays(monday, weekday)));
  }
  return weeks;
}

export function Calendar({ person, query }: About) {
  const asked = query.get("day") ?? "";
  const chosen = isDay(asked) ? asked : today();
  const month = monthOf(chosen);
  // A day more each way, because the organisation's days may begin at another hour than the person's.
  const load = useVisitsIn(person, { from: addDays(month.from, -1), to: addDays(month.to, 1) });
  const visitsOn = (day: Day) => load.value?.data.filter((visit) => dayOf(visit.plannedFrom) === day) ?? [];
  const choose = (day: Day) => navigate(person.link(["calendar"], { day }), { replace: true });
  const turnTo = (day: Day) => choose(firstOfMonth(day) === firstOfMonth(today()) ? today() : firstOfMonth(day));
  const unknown = load.value?.kept && !isKept(person, chosen);

  return (
    <Screen title={frame("calendar")}>
      <div class="card stack month">
        <Stepper
          title={formatDate(chosen, { month: "long", year: "numeric" })}
          previous={[t("previousMonth"), () => turnTo(addDays(month.from, -1))]}
          next={[t("nextMonth"), () => turnTo(addDays(month.to, 1))]}
        />
        <Month month={month} chosen={chosen} visitsOn={visitsOn} onChoose={choose} />
      </div>
      <section class="stack" aria-live="polite">
        <h2>{formatDay(chosen)}</h2>
        {unknown ? (
          <Notice tone="warning">{common("unreachable")}</Notice>
        ) : (
          <Read load={load} about={person}>
            {() => {
              const visits = visitsOn(chosen);
              if (visits.length === 0) return <Nothing icon="calendar">{t("noneThatDay")}</Nothing>;
              return <VisitList person={person} visits={visits} />;
            }}
          </Read>
        )}
      </section>
      <ul class="list">
        <LinkRow href={person.link(["subscribe"])} icon="calendar">
          {t("subscribe")}
        </LinkRow>
      </ul>
    </Screen>
  );
}

interface MonthProps {
  month: Period;
  chosen: Day;
  visitsOn(day: Day): Visit[];
  onChoose(day: Day): void;
}

function Month({ month, chosen, visitsOn, onChoose }: MonthProps) {
  const weeks = weeksOf(month);
  const cell = (day: Day) => {
    if (day < month.from || day > month.to) return null;
    const count = visitsOn(day).filter((visit) => visit.status !== "canceled").length;
    const name = formatDate(day, { dateStyle: "full" });
    return (
      <button
        type="button"
        aria-label={count > 0 ? t("dayWithVisits", { day: name, count }) : name}
        aria-pressed={day === chosen}
        aria-current={day === today() ? "date" : undefined}
        data-dots={"•".repeat(Math.min(count, 3))}
        onClick={() => onChoose(day)}
      >
        {Number(day.slice(8))}
      </button>
    );
  };
  return (
    <table>
      <thead>
        <tr>
          {weeks[0]?.map((day) => (
            <th key={day} scope="col">
              {formatDate(day, { weekday: "short" }).slice(0, 2)}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {weeks.map((week) => (
          <tr key={week[0]}>
            {week.map((day) => (
              <td key={day}>{cell(day)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
