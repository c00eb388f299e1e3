// Dates in the person's language and time zone, whatever the device is set to.
import { locale } from "./i18n";

/** A point in time: RFC 3339 text, milliseconds, or a Date. */
export type Instant = string | number | Date;
/** A calendar day, as 2027-03-01. */
export type Day = string;

const dayLength = 86_400_000;
const formats = new Map<string, Intl.DateTimeFormat>();

export const isDay = (text: string) => /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text));

// Making a format takes about a millisecond, which a long list would feel.
function formatter(tag: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = tag + JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.DateTimeFormat(tag, options);
  formats.set(key, format);
  return format;
}

/** Formats an instant, or a day, which is the same in every zone. */
export function formatDate(when: Instant | Day, options: Intl.DateTimeFormatOptions = { dateStyle: "long" }): string {
  const { tag, timeZone } = locale.value;
  const wholeDay = typeof when === "string" && isDay(when);
  return formatter(tag, { ...options, timeZone: wholeDay ? "UTC" : timeZone }).format(new Date(when));
}

export const formatTime = (when: Instant) => formatDate(when, { timeStyle: "short" });
export const formatDateTime = (when: Instant) => formatDate(when, { dateStyle: "medium", timeStyle: "short" });

/** Gives "Today", "Tomorrow", or the weekday and date; with the year if it is another. */
export function formatDay(day: Day): string {
  const ahead = daysBetween(today(), day);
  const year = day.slice(0, 4) === today().slice(0, 4) ? undefined : "numeric";
  const text =
    Math.abs(ahead) <= 1
      ? new Intl.RelativeTimeFormat(locale.value.tag, { numeric: "auto" }).format(ahead, "day")
      : formatDate(day, { weekday: "long", day: "numeric", month: "long", year });
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Gives "Today, 08:30". */
export const formatDayAndTime = (when: Instant) => `${formatDay(dayOf(when))}, ${formatTime(when)}`;

/** Returns what the person's wall clock shows, as 2027-03-01T08:30. */
function wallClock(when: Instant): string {
  const digits = "2-digit";
  const parts = formatter("en", {
    timeZone: locale.value.timeZone,
    year: "numeric",
    month: digits,
    day: digits,
    hour: digits,
    minute: digits,
    hourCycle: "h23",
  }).formatToParts(new Date(when));
  const { year = "", month, day, hour, minute } = Object.fromEntries(parts.map((part) => [part.type, part.value]));
  return `${year.padStart(4, "0")}-${month}-${day}T${hour}:${minute}`;
}

export const dayOf = (when: Instant): Day => wallClock(when).slice(0, 10);
/** Returns the time of day as an input of type time holds it. */
export const clockOf = (when: Instant): string => wallClock(when).slice(11);
export const today = (): Day => dayOf(Date.now());
export const addDays = (day: Day, days: number): Day =>
  new Date(Date.parse(day) + days * dayLength).toISOString().slice(0, 10);
const daysBetween = (from: Day, to: Day): number => (Date.parse(to) - Date.parse(from)) / dayLength;

/** Returns the instant at which the person's wall clock shows a time. Of two, it is the first; a skipped time moves ahead. */
export function instantOf(day: Day, clock: string): Date {
  const wall = Date.parse(`${day}T${clock}Z`);
  const withOffsetAt = (near: number) => wall - (Date.parse(`${wallClock(near)}Z`) - near);
  const [before, after] = [withOffsetAt(wall - dayLength), withOffsetAt(wall + dayLength)];
  return new Date([before, after].find((instant) => wallClock(instant) === `${day}T${clock}`) ?? before);
}
