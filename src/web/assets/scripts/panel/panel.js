// The side panel and its tabs.

/** @import { Week } from "../types" */
import { byKey, make, unseen } from "../common/dom.js";
import { capital } from "../common/words.js";
import { state } from "../state.js";
import { isAtRisk, tasksInView } from "../tasks.js";
import { openTab } from "../view.js";
import { drawHistory } from "./history.js";
import { drawHours } from "./hours.js";
import { drawReplan } from "./replan.js";
import { drawTasks } from "./tasks.js";

const VIEWS = { tasks: drawTasks, hours: drawHours, replan: drawReplan, history: drawHistory };
const TABS = /** @type {(keyof typeof VIEWS)[]} */ (Object.keys(VIEWS));

/** @param {KeyboardEvent} event */
function step(event) {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!direction) return;
  openTab(TABS[(TABS.indexOf(state.tab) + direction + TABS.length) % TABS.length]);
  byKey(`tab ${state.tab}`)?.focus();
}

/** @param {Week} week @param {keyof typeof VIEWS} tab */
function drawTab(week, tab) {
  const atRisk = tab === "tasks" ? tasksInView(week).filter(isAtRisk).length : 0;
  return make(
    "button",
    {
      role: "tab",
      "data-key": `tab ${tab}`,
      "aria-selected": tab === state.tab,
      "aria-controls": "panel",
      tabindex: tab === state.tab ? 0 : -1,
      onclick: () => openTab(tab),
      onkeydown: step,
    },
    capital(tab),
    atRisk > 0 && make("span.tally", {}, String(atRisk), unseen(" at risk")),
  );
}

/** @param {Week} week */
export function drawPanel(week) {
  const { tab } = state;
  return make(
    "section.side",
    { "aria-label": "Side panel" },
    make(
      "div",
      { id: "tabs", role: "tablist" },
      TABS.map((tab) => drawTab(week, tab)),
    ),
    make("div", { id: "panel", key: tab, role: "tabpanel", "aria-label": capital(tab), tabindex: 0 }, VIEWS[tab](week)),
  );
}
