// The line under the grid, which says what is shown, and holds the button that moves a block.

/** @import { Child } from "../common/dom.js" */
/** @import { Moving } from "../state.js" */
/** @import { Week } from "../types" */
import { button, icon, iconButton, make } from "../common/dom.js";
import { dateOf, dayAndClocks, minutesFrom } from "../common/time.js";
import { count, sentence } from "../common/words.js";
import { teamName } from "../people.js";
import { state } from "../state.js";
import { nameOf, namesOf, withTitles } from "../tasks.js";
import { letGo, openTab, zoomBy } from "../view.js";
import { confirm, isGhostAtHome, openingAtGhost, openings, pinAnyway, step } from "./moving.js";
import { isLookingBack } from "./scene.js";

/** @param {string} look @param {string} name */
const key = (look, name) => make("span.key", {}, make(`i.${look}`), name);

/** @param {string} symbol @param {string} name */
const sign = (symbol, name) => make("span.key", {}, icon(symbol), name);

/** @param {Child} head @param {Child} rest */
const words = (head, rest) =>
  make("p", { "aria-live": "polite" }, head && make("strong", {}, head), " ", make("span", {}, rest));

/** @param {Week} week @param {Moving} moving */
function prospects(week, moving) {
  const { value, error } = state.options;
  const question = ["Where should ", nameOf(moving.task), " go?"];
  if (error) return words("", withTitles(sentence(error)));
  if (!value) return words(question, "Looking for room…");
  if (!openings().length) return words(question, "No start is possible while the other blocks keep their order.");
  const elsewhere = openings().filter((option) => !week.days.includes(dateOf(option.start))).length;
  const tally = count(openings().length - elsewhere, "start") + (elsewhere ? `, and ${elsewhere} in other weeks` : "");
  return words(question, `${tally}. Point out a time, or use the arrows.`);
}

function effect() {
  const { options, obstacle } = state;
  const opening = openingAtGhost();
  if (opening?.moves?.length) {
    const whose = opening.whose ? ` for ${teamName(opening.whose)}` : "";
    return [`${count(opening.moves.length, "block")} would slide${whose}: `, namesOf(opening.slides)];
  }
  if (opening) return "Nothing else moves";
  const why = options.error ?? obstacle.value?.why ?? obstacle.error;
  return why ? withTitles(sentence(why)) : options.value ? "It cannot start here." : "Looking for room…";
}

/** @param {Week} week @param {Moving} moving */
function choosing(week, moving) {
  const ghost = isGhostAtHome() ? null : moving.ghost;
  const isToCome = ghost && minutesFrom(week.now, ghost.start) > minutesFrom(week.now, week.now);
  const isRefused = state.options.value && !openingAtGhost();
  const isInHand = moving.phase === "dragging";
  return [
    ghost ? words(dayAndClocks(ghost), effect()) : prospects(week, moving),
    (!ghost || isInHand) && [key("free", "Nothing else moves"), key("sliding", "Others slide")],
    !isInHand &&
      make(
        "div.buttons",
        {},
        iconButton("Earlier start", "up", () => step(-1)),
        iconButton("Later start", "down", () => step(1)),
        isRefused && isToCome
          ? button("Pin it here anyway", "pin", pinAnyway, { key: "anyway" })
          : make(
              "button.primary",
              { key: "move", onclick: confirm, disabled: !ghost || !openingAtGhost() },
              "Move here",
            ),
        button("Cancel", "", letGo),
      ),
  ];
}

/** @param {string} name @param {string} note */
const otherPlan = (name, note) => [
  words(name, note),
  sign("arrow", "Moved"),
  key("was", "Where it was"),
  button("Close", "", () => openTab("tasks")),
];

/** @param {Week} week */
function content(week) {
  const { moving, tab, revision } = state;
  if (moving) return choosing(week, moving);
  if (tab === "replan") return otherPlan("Preview", "Nothing has been written");
  if (isLookingBack() && revision.value) {
    return otherPlan(`Plan ${revision.value.number}`, "An earlier plan, beside the meetings as they are now");
  }
  const hint = "Click a block to read it, drag it to move it, or click free time for a new task.";
  return [
    !state.isNarrow && words("", hint),
    key("meeting", "Meeting"),
    key("work", "Block"),
    sign("pin", "Pinned"),
    sign("alert", "Late"),
    make(
      "div.buttons.zoom",
      {},
      iconButton("Zoom out", "minus", () => zoomBy(-1)),
      iconButton("Zoom in", "plus", () => zoomBy(1)),
    ),
  ];
}

/** @param {Week} week */
export const drawGuide = (week) =>
  make(
    "div",
    // The browser test waits for `data-answered`.
    { id: "guide", tabindex: -1, role: "group", "aria-label": "Guide", "data-answered": Boolean(state.options.value) },
    content(week),
  );
