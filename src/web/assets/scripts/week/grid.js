// The days in view: a column of each for each person, the hours and the line at now.

/** @import { Person, Week } from "../types" */
/** @import { Part } from "./entry.js" */
/** @import { Scale } from "./scale.js" */
import { icon, make, unseen } from "../common/dom.js";
import { DAY, clock, dateOf, day, minuteOf, minutesFrom, partOn, timeAt } from "../common/time.js";
import { openEditor } from "../dialogs/editing.js";
import { isFor, peopleInView, personName, takenInView } from "../people.js";
import { state } from "../state.js";
import { daysInView, isOneDay, letGo } from "../view.js";
import { pointAt } from "./drag.js";
import { drawEntry } from "./entry.js";
import { drawHead, isAllDay } from "./heads.js";
import { inLanes } from "./lanes.js";
import { aim, movers } from "./moving.js";
import { placed, scaleOf } from "./scale.js";
import { isLookingBack, scene } from "./scene.js";
import { countHidden, scrollToHidden } from "./scroll.js";
import { drawStarts } from "./starts.js";

const HOURS = Array.from({ length: 23 }, (_, index) => (index + 1) * 60);

/** It writes nothing: it aims the ghost, closes the card, or opens the form for a task at that time. @param {Week} week @param {string} person @param {MouseEvent} click */
function onEmptyTime(week, person, click) {
  const point = pointAt(click);
  if (!point || (click.target instanceof Element && click.target.closest("button"))) return;
  const minute = Math.floor(point.minute / week.slot) * week.slot;
  if (state.moving) return aim(point.date, minute);
  if (state.pick) return letGo();
  if (state.tab === "replan" || isLookingBack() || click.detail > 1) return;
  openEditor(null, minute > minutesFrom(point.date, week.now) ? timeAt(point.date, minute) : null, person);
}

/** @param {Week} week @param {Scale} scale @param {string} date @param {Person} person @param {Part[]} parts Theirs. */
function drawColumn(week, scale, date, { name, hours }, parts) {
  const hasCompany = peopleInView(week).length > 1;
  const [today, now] = [dateOf(week.now), minuteOf(week.now)];
  const isOverlay = (/** @type {Part} */ part) => part.kind === "trace" || part.kind === "ghost";
  const draw = (/** @type {Part} */ part) => drawEntry(scale, part);
  return make(
    "section.day",
    {
      key: name,
      "aria-label": hasCompany ? `${day(date)}, ${personName(name)}` : day(date),
      "data-date": date,
      onclick: (click) => onEmptyTime(week, name, click),
    },
    hasCompany && make("p.person", { dir: "auto", "aria-hidden": true }, personName(name)),
    hours.flatMap((span) => partOn(span, date) ?? []).map((part) => make("div.open", placed(scale, part))),
    date <= today && make("div.gone", placed(scale, { from: 0, to: date < today ? DAY : now })),
    parts.some(isAllDay) && make("div.taken"),
    isFor(movers() ?? {}, name) && drawStarts(scale, date, week.slot),
    inLanes(parts.filter((part) => !isOverlay(part) && !isAllDay(part))).map(draw),
    date === today && make("div.now", placed(scale, { from: now, to: now })),
    parts.filter(isOverlay).map(draw),
  );
}

/** @param {Week} week @param {Scale} scale @param {string} date @param {Part[]} parts */
function drawDay(week, scale, date, parts) {
  const draw = (/** @type {Person} */ person) =>
    drawColumn(
      week,
      scale,
      date,
      person,
      parts.filter((part) => isFor(part, person.name)),
    );
  const isUnknown = !week.known || !partOn(week.known, date);
  const note = date < dateOf(week.now) ? "Past meetings are not kept" : "Meetings not read yet";
  return make(
    "div.columns",
    { key: date },
    peopleInView(week).map(draw),
    isUnknown && make("div.unknown", {}, make("p", {}, note)),
  );
}

/** The time of now takes the place of an hour that it would touch. @param {Week} week @param {Scale} scale */
function drawHours(week, scale) {
  const now = daysInView(week).includes(dateOf(week.now)) ? minuteOf(week.now) : null;
  const at = (/** @type {number} */ minute) => ({ "--top": `${scale.y(minute)}px` });
  const isClear = (/** @type {number} */ hour) => now === null || Math.abs(scale.y(hour) - scale.y(now)) > 14;
  return make(
    "div.hours",
    { "aria-hidden": true },
    HOURS.map((hour) => make("div", at(hour), isClear(hour) && make("span", {}, clock(timeAt(week.now, hour))))),
    now !== null && make("span.now-label", at(now), clock(week.now)),
  );
}

/** Only the stored plan decides them, so that nothing shifts under the pointer. @param {Week} week */
function columns(week) {
  const isIdle = (/** @type {string} */ date) => !takenInView(week).some((it) => partOn(it, date));
  const width = (/** @type {string} */ date, /** @type {number} */ index) =>
    index > 4 && isIdle(date) ? "minmax(68px, 0.42fr)" : "minmax(0, 1fr)";
  return daysInView(week).map(width).join(" ");
}

/** @param {Week} week */
export function drawGrid(week) {
  const [entries, scale] = [scene(week), scaleOf(week)];
  /** @param {string} date @returns {Part[]} */
  const partsOn = (date) =>
    entries.flatMap((entry) => {
      const part = partOn(entry, date);
      return part ? { ...entry, ...part } : [];
    });
  const sign = (/** @type {number} */ number, /** @type {"above" | "below"} */ side, /** @type {string} */ symbol) =>
    number > 0 &&
    make(
      `div.hidden.${side}`,
      {},
      make(
        "button",
        { title: `${number} ${side}`, onclick: () => scrollToHidden(side) },
        icon(symbol),
        number,
        unseen(` ${side}`),
      ),
    );
  return make(
    "div.grid",
    { "--columns": columns(week), "data-one-day": isOneDay(), "data-moving": state.moving !== null },
    make(
      "div",
      { id: "heads" },
      week.days.map((date) => drawHead(week, date, partsOn(date))),
    ),
    make(
      "div.frame",
      {},
      make(
        "div",
        { id: "scroller", tabindex: 0, role: "group", "aria-label": "Hours of the day", onscroll: countHidden },
        make(
          "div",
          { id: "days", "--height": `${scale.y(DAY)}px` },
          drawHours(week, scale),
          daysInView(week).map((date) => drawDay(week, scale, date, partsOn(date))),
        ),
      ),
      sign(state.above, "above", "up"),
      sign(state.below, "below", "down"),
    ),
  );
}
