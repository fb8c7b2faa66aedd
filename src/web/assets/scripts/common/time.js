// Times as the plan's clock shows them. The daemon writes each with the offset of the plan's zone, so they are read
// from their text, and the browser's zone plays no part.

/** @import { Span } from "../types" */

export const DAY = 24 * 60;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** "2027-01-04" @param {string} time */
export const dateOf = (time) => time.slice(0, 10);

/** "09:00" @param {string} time */
export const clock = (time) => time.slice(11, 16);

/** Since midnight. @param {string} time */
export const minuteOf = (time) => Number(time.slice(11, 13)) * 60 + Number(time.slice(14, 16));

/** @param {string} time @param {string} other */
export const isAfter = (time, other) => Date.parse(time) > Date.parse(other);

/** @param {Span} span */
export const minutesIn = (span) => (Date.parse(span.end) - Date.parse(span.start)) / 60_000;

/** @param {string} time */
const calendarDay = (time) => new Date(`${dateOf(time)}T00:00Z`);

/** @param {string} date @param {number} days */
export function addDays(date, days) {
  return dateOf(new Date(calendarDay(date).getTime() + days * DAY * 60_000).toISOString());
}

/** The minutes from the midnight that begins `date`, by the clock. @param {string} date @param {string} time */
export const minutesFrom = (date, time) =>
  (calendarDay(time).getTime() - calendarDay(date).getTime()) / 60_000 + minuteOf(time);

/** "2027-01-04T09:00", which the daemon reads in the plan's zone. @param {string} date @param {number} minutes from its midnight */
export function timeAt(date, minutes) {
  return new Date(calendarDay(date).getTime() + minutes * 60_000).toISOString().slice(0, 16);
}

/** Whether the clock shows the same at both. @param {string} time @param {string} other */
export const isSameTime = (time, other) => time.slice(0, 16) === other.slice(0, 16);

/** The first and the last day of its month. @param {string} date */
export function monthOf(date) {
  const first = `${date.slice(0, 8)}01`;
  return [first, addDays(`${addDays(first, 31).slice(0, 8)}01`, -1)];
}

/** @param {string} time */
export const weekday = (time) => WEEKDAYS[calendarDay(time).getUTCDay()];

/** @param {string} time */
export const dayOfMonth = (time) => String(calendarDay(time).getUTCDate());

/** @param {string} time */
const month = (time) => MONTHS[calendarDay(time).getUTCMonth()];

/** "Mon 4 Jan" @param {string} time */
export const day = (time) => `${weekday(time)} ${dayOfMonth(time)} ${month(time)}`;

/** "Mon 4 Jan 09:00" @param {string} time */
export const moment = (time) => `${day(time)} ${clock(time)}`;

/** "09:00–11:00" @param {Span} span */
export const clocks = (span) => `${clock(span.start)}–${clock(span.end)}`;

/** "Mon 4 Jan 09:00–11:00" @param {Span} span */
export const dayAndClocks = (span) => `${day(span.start)} ${clocks(span)}`;

/** Midnight is the end of the day before. @param {string} due */
export const deadline = (due) => (minuteOf(due) === 0 ? day(addDays(due, -1)) : moment(due));

/** "4 – 10 Jan 2027" @param {string} first @param {string} last */
export function range(first, last) {
  const from = month(first) === month(last) ? dayOfMonth(first) : `${dayOfMonth(first)} ${month(first)}`;
  return `${from} – ${dayOfMonth(last)} ${month(last)} ${last.slice(0, 4)}`;
}

/** "1h 30m" @param {number} minutes */
export function length(minutes) {
  const [hours, rest] = [Math.floor(minutes / 60), Math.round(minutes % 60)];
  return [hours && `${hours}h`, (rest || !hours) && `${rest}m`].filter(Boolean).join(" ");
}

/**
 * The minutes of `date` that a span covers, if any.
 * @param {Span} span @param {string} date @returns {{ from: number, to: number } | null}
 */
export function partOn(span, date) {
  const [first, last] = [dateOf(span.start), dateOf(span.end)];
  if (first > date || last < date || (first < date && last === date && minuteOf(span.end) === 0)) return null;
  const from = first < date ? 0 : minuteOf(span.start);
  const to = last > date ? DAY : minuteOf(span.end);
  // When the clocks go back, a span can end at an earlier time of day than it starts.
  return { from, to: to > from ? to : Math.min(DAY, from + minutesIn(span)) };
}
