// The row above the days: each date, how full it is, and what takes all of it.

/** @import { Load, Week } from "../types" */
/** @import { Part } from "./entry.js" */
import { make, unseen } from "../common/dom.js";
import { DAY, dateOf, dayOfMonth, length, weekday } from "../common/time.js";
import { peopleInView, teamName } from "../people.js";
import { state, update } from "../state.js";
import { dayInView, isOneDay } from "../view.js";
import { handlers } from "./entry.js";
import { openings } from "./moving.js";

/** @param {Part} part */
export const isAllDay = (part) => part.kind === "meeting" && part.to - part.from === DAY;

/** To a quarter, as in "6½". @param {number} minutes */
function inHours(minutes) {
  const quarters = Math.round(minutes / 15);
  return `${Math.floor(quarters / 4) || ""}${["", "¼", "½", "¾"][quarters % 4]}` || "0";
}

/** Of all these people together. @param {Load[]} loads */
function drawLoad(loads) {
  const sum = (/** @type {keyof Load} */ key) => loads.reduce((total, load) => total + load[key], 0);
  const [hours, meetings, blocks] = [sum("hours"), sum("meetings"), sum("blocks")];
  const taken = meetings + blocks;
  if (!hours && !taken) return null;
  const whole = Math.max(hours, taken);
  const of = hours ? `of ${length(hours)}` : "on a day with no hours";
  const words = `${length(blocks)} of blocks and ${length(meetings)} of meetings, ${of}`;
  return make(
    "div.load",
    { role: "img", "aria-label": words, title: words, "data-over": hours > 0 && taken > hours },
    make("span.bar", { "--meetings": meetings / whole, "--blocks": blocks / whole }),
    make("span.figure", {}, hours ? `${inHours(taken)} / ${inHours(hours)}h` : `${inHours(taken)}h`),
  );
}

/** @param {Part} part */
function drawAllDay(part) {
  const title = part.who && !state.who ? `${teamName(part.who)}: ${part.title}` : part.title;
  return make("button.all-day", { ...handlers(part), title, dir: "auto" }, title);
}

/** @param {Week} week @param {string} date @param {Part[]} parts */
export function drawHead(week, date, parts) {
  const hasStarts = openings().some((opening) => dateOf(opening.start) === date);
  const isShown = isOneDay() && date === dayInView(week);
  return make(
    "div.head",
    { "data-today": date === dateOf(week.now), "data-shown": isShown, "data-starts": hasStarts },
    make(
      "button.date",
      {
        "aria-current": isShown ? "date" : undefined,
        onclick: () => update(isOneDay() ? { day: date, pick: null } : { day: date, view: "day" }),
      },
      make("span.weekday", {}, weekday(date)),
      " ",
      make("span.number", {}, dayOfMonth(date)),
      hasStarts && unseen(", has possible starts"),
    ),
    drawLoad(peopleInView(week).map(({ loads }) => loads[week.days.indexOf(date)])),
    parts.filter(isAllDay).map(drawAllDay),
  );
}
