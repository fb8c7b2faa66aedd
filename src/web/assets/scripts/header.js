// The top of the page: which days are in view, how the syncing goes, and what is always at hand.

/** @import { Person, Week } from "./types" */
import { sync, undo } from "./actions.js";
import { button, icon, iconButton, make, switcher } from "./common/dom.js";
import { clock, dateOf, day, moment, range } from "./common/time.js";

import { openEditor } from "./dialogs/editing.js";
import { ME } from "./people.js";
import { state, update } from "./state.js";
import { dayInView, goTo, hasRoomForWeek, isOneDay, turn } from "./view.js";

/** @param {Week} week */
function health(week) {
  if (state.outage) return ["bad", "Not connected"];
  if (state.writing) return ["busy", "Working…"];
  if (!week.last_success) return [week.troubles.length ? "bad" : "busy", "Not synced yet"];
  const at = dateOf(week.last_success) === dateOf(week.now) ? clock(week.last_success) : moment(week.last_success);
  return week.troubles.length ? ["bad", `Last synced ${at}`] : ["good", `Synced ${at}`];
}

/** @param {Week} week */
function heading(week) {
  if (!isOneDay()) return range(week.days[0], week.days[6]);
  const date = dayInView(week);
  return state.isNarrow ? day(date) : `${day(date)} ${date.slice(0, 4)}`;
}

/** @param {Person[]} people */
const drawPeople = (people) =>
  make(
    "select.people",
    {
      "aria-label": "Whose plan",
      value: state.who ?? "",
      onchange: ({ target }) => update({ who: target.value || null, pick: null, moving: null }),
    },
    make("option", { value: "" }, "Everybody"),
    people.map(({ name }) => make("option", { value: name }, name === ME ? "You" : name)),
  );

/** @param {Week | null} week */
export function drawHeader(week) {
  const logo = make("img", { src: "/icon.svg", alt: "", width: 28, height: 28 });
  if (!week) return make("header.top", {}, logo, make("h1", {}, "Slotwise"));
  const [mood, words] = health(week);
  const unit = isOneDay() ? "day" : "week";
  const toDate = { title: "Go to a date (G)", "aria-haspopup": "dialog", onclick: () => update({ dialog: "date" }) };
  return make(
    "header.top",
    {},
    logo,
    make(
      "nav",
      { "aria-label": "Days" },
      iconButton(`Previous ${unit}`, "back", () => turn(-1)),
      button("Today", "", () => goTo(null)),
      iconButton(`Next ${unit}`, "on", () => turn(1)),
    ),
    make("h1", {}, make("button.quiet", toDate, heading(week), icon("down"))),
    make(
      "p.health",
      {},
      make("span.zone", {}, week.zone.replaceAll("_", " ")),
      make(`span.${mood}`, {}, make("span", {}, words)),
    ),
    make(
      "div.tools",
      {},
      iconButton("Sync now", "sync", sync),
      iconButton("Undo the last action", "undo", undo, { disabled: !state.undoable }),
      !state.isNarrow && iconButton("Keyboard shortcuts", "help", () => update({ dialog: "help" })),
    ),
    week.people && drawPeople(week.people),
    hasRoomForWeek() && switcher("View", { day: "Day", week: "Week" }, state.view, (view) => update({ view })),
    make("button.primary.add", { onclick: () => openEditor(null) }, icon("plus"), make("span", {}, "Add task")),
  );
}
