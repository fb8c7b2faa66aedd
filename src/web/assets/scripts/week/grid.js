// The seven days: their heads, their columns and the line at now.

/** @import { Week } from "../types" */
/** @import { Entry } from "./scene.js" */
import { byId, fill, make } from "../common/dom.js";
import { drawEntry } from "./entry.js";
import { inLanes } from "./lanes.js";
import { scene } from "./scene.js";
import { drawStarts } from "./starts.js";
import { state, update, watch } from "../state.js";
import { DAY, clock, dateOf, day, dayOfMonth, length, minuteOf, partOn, weekday } from "../common/time.js";

const columns = Array.from({ length: 7 }, () => {
  const [entries, starts] = [make("div.entries"), make("div.starts")];
  return { entries, starts, whole: make("section.day", {}, entries, starts) };
});
const hours = make("div.hours", { "aria-hidden": true });

/** @typedef {Entry & { from: number, to: number }} Part */

/** @param {Part} part */
const isAllDay = (part) => part.kind === "meeting" && part.to - part.from === DAY;

/** @param {Week} week */
const dayInView = (week) => week.days.find((date) => date === (state.day ?? dateOf(week.now))) ?? week.days[0];

/** @param {Week} week @param {string} date @param {Part[]} parts */
function drawHead(week, date, parts) {
  const work = parts.reduce((sum, part) => sum + (part.kind === "block" ? part.to - part.from : 0), 0);
  const hasStarts = state.choice.value?.options.some((option) => dateOf(option.start) === date);
  return make(
    "div.head",
    { "data-today": date === dateOf(week.now), "data-shown": date === dayInView(week) },
    make(
      "button",
      {
        "data-key": `day ${date}`,
        "data-starts": hasStarts,
        "aria-label": day(date),
        onclick: () => update({ day: date }),
      },
      make("span.weekday", {}, weekday(date)),
      make("span.number", {}, dayOfMonth(date)),
    ),
    work > 0 && make("span.load", { title: `${length(work)} of blocks` }, length(work)),
    ...parts.filter(isAllDay).map(({ title }) => make("span.all-day", { title }, title)),
  );
}

/** @param {Week} week @param {string} date @param {Part[]} parts */
function drawDay(week, date, parts) {
  const today = dateOf(week.now);
  const isUnknown = !week.known || !partOn(week.known, date);
  return [
    date <= today && make("div.gone", { "--minutes": date < today ? DAY : minuteOf(week.now) }),
    parts.some(isAllDay) && make("div.taken"),
    isUnknown && make("p.unknown", {}, date < today ? "Past meetings are not kept" : "Meetings not read yet"),
    ...inLanes(parts.filter((part) => part.kind !== "trace" && !isAllDay(part))).map(drawEntry),
    date === today && make("div.now", { "--from": minuteOf(week.now) }),
    ...parts.filter((part) => part.kind === "trace").map(drawEntry),
  ];
}

/** The time of now takes the place of an hour that it would touch. @param {Week} week */
function drawHours(week) {
  const now = week.days.includes(dateOf(week.now)) ? minuteOf(week.now) : null;
  const whole = Array.from({ length: 23 }, (_, index) => index + 1).filter(
    (hour) => Math.abs(hour * 60 - (now ?? 0)) > 14,
  );
  return [
    ...whole.map((hour) => make("span", { "--from": hour * 60 }, `${String(hour).padStart(2, "0")}:00`)),
    now !== null && make("span.now-label", { "--from": now }, clock(week.now)),
  ];
}

/** @param {Week} week */
function drawWeek(week) {
  const entries = scene(week);
  const parts = week.days.map((date) =>
    entries.flatMap((entry) => {
      const part = partOn(entry, date);
      return part ? { ...entry, ...part } : [];
    }),
  );
  fill(byId("heads"), make("div"), ...week.days.map((date, index) => drawHead(week, date, parts[index])));
  week.days.forEach((date, index) => {
    const column = columns[index];
    column.whole.ariaLabel = day(date);
    column.whole.dataset.date = date;
    column.whole.toggleAttribute("data-shown", date === dayInView(week));
    fill(column.entries, ...drawDay(week, date, parts[index]));
  });
  // Only the stored plan decides a column's width, so that nothing shifts under the pointer.
  const isIdle = (/** @type {string} */ date) => ![...week.blocks, ...week.meetings].some((it) => partOn(it, date));
  const widths = week.days.map((date, index) =>
    index > 4 && isIdle(date) ? "minmax(68px, 0.42fr)" : "minmax(0, 1fr)",
  );
  byId("calendar").style.setProperty("--columns", widths.join(" "));
  byId("calendar").toggleAttribute("data-picking", !!state.pick?.moving);
  fill(hours, ...drawHours(week));
}

let scrolledFor = "";

/** A week opens at its first entry, or at the start of a working day, unless that hides now. @param {Week} week */
function scrollToWork(week) {
  if (scrolledFor === week.days[0]) return;
  scrolledFor = week.days[0];
  const starts = [...week.blocks, ...week.meetings].map((entry) => minuteOf(entry.start)).filter(Boolean);
  const first = starts.length ? starts.reduce((a, b) => Math.min(a, b)) : 9 * 60;
  const [scroller, perMinute] = [byId("scroller"), byId("days").offsetHeight / DAY];
  const inView = (scroller.clientHeight - byId("heads").offsetHeight) / perMinute;
  const isOneDay = columns.some((column) => !column.whole.offsetWidth);
  const hidesNow = isOneDay && dayInView(week) === dateOf(week.now) && minuteOf(week.now) > first + inView / 2;
  scroller.scrollTop = perMinute * (hidesNow ? minuteOf(week.now) - inView / 3 : first - 30);
}

export function showGrid() {
  fill(byId("days"), hours, ...columns.map((column) => column.whole));
  watch(["week", "day", "tab", "pick", "choice", "pointed", "replan", "revision"], () => {
    if (!state.week) return;
    drawWeek(state.week);
    scrollToWork(state.week);
  });
  watch(["week", "choice"], () => drawStarts(columns.map((column) => column.starts)));
}
