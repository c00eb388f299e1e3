import { formatDate } from "../shared/dates";
import { locale } from "../shared/i18n";
import type { Measurement } from "./care";
import { t } from "./texts/records";

interface Point {
  time: number;
  /** Two for blood pressure, and otherwise one. */
  numbers: number[];
  unit: string;
  assessment: Measurement["assessment"];
}

const number = String.raw`(\d+(?:[.,]\d+)?)`;
const valueForm = new RegExp(String.raw`^\s*${number}(?:\s*/\s*${number})?\s*(.*)$`);

/** A value is the organisation's own text, such as "132/84 mmHg" or "67,5". One that is no number has no point. */
function pointOf({ timestamp, value, assessment }: Measurement): Point[] {
  const [, first, second, unit = ""] = valueForm.exec(value) ?? [];
  const numbers = [first, second].flatMap((text) => (text ? [Number(text.replace(",", "."))] : []));
  return first ? [{ time: Date.parse(timestamp), numbers, unit: unit.trim().toLowerCase(), assessment }] : [];
}

/** Returns a few round numbers that enclose the values. */
function ticksFor(values: number[]): number[] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || 1) / 3;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const lowest = Math.floor(least / step);
  const steps = Math.max(1, Math.ceil(most / step) - lowest);
  return Array.from({ length: steps + 1 }, (_, i) => (lowest + i) * step);
}

const height = 170;
const plot = { top: 14, bottom: height - 30, left: 14, right: 97 }; // pixels down, per cent across
const marks = { tooHigh: "▲", tooLow: "▼" };

/** Draws values over time, and marks those that the organisation found too high or too low. */
export function Chart({ values }: { values: Measurement[] }) {
  const all = values.flatMap(pointOf);
  // Milligrams and millimoles do not belong on one scale.
  const points = all.filter((point) => point.unit === all.at(-1)?.unit);
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last || first.time === last.time) return null;

  const ticks = ticksFor(points.flatMap((point) => point.numbers));
  const [low, high] = [Math.min(...ticks), Math.max(...ticks)];
  const x = (time: number) => plot.left + ((time - first.time) / (last.time - first.time)) * (plot.right - plot.left);
  const y = (value: number) => plot.bottom - ((value - low) / (high - low)) * (plot.bottom - plot.top);
  const line = (index: number) =>
    points
      .flatMap(({ time, numbers }) => numbers.slice(index, index + 1).map((value) => [x(time), y(value)]))
      .join(" ");
  const day = (time: number) => formatDate(time, { day: "numeric", month: "short" });
  const used = (["tooHigh", "tooLow"] as const).filter((kind) => points.some((point) => point.assessment === kind));

  return (
    <figure class="chart">
      <svg height={height} role="img" aria-label={t("chart", { from: day(first.time), to: day(last.time) })}>
        {ticks.map((tick) => (
          <g key={tick}>
            <line x1={`${plot.left}%`} x2={`${plot.right}%`} y1={y(tick)} y2={y(tick)} />
            <text y={y(tick)}>{tick.toLocaleString(locale.value.tag)}</text>
          </g>
        ))}
        {/* Only the lines stretch with the screen; text and marks keep their size. */}
        <svg viewBox={`0 0 100 ${height}`} preserveAspectRatio="none" aria-hidden="true">
          <polyline points={line(0)} />
          <polyline points={line(1)} class="second" />
        </svg>
        {points.map(({ time, numbers: [value = 0], assessment }) =>
          assessment && assessment !== "ok" ? (
            <text key={time} class="mark" x={`${x(time)}%`} y={y(value)}>
              {marks[assessment]}
            </text>
          ) : null,
        )}
        <text x={`${plot.left}%`} y={height - 10}>
          {day(first.time)}
        </text>
        <text x={`${plot.right}%`} y={height - 10} text-anchor="end">
          {day(last.time)}
        </text>
      </svg>
      <figcaption class="row hint">
        {used.map((kind) => (
          <span key={kind}>
            <span class="mark">{marks[kind]}</span> {t(kind)}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
