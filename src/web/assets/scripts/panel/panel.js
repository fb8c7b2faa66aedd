// The side panel and its tabs.

import { openTab } from "../actions.js";
import { byId, byKey, fill, make } from "../common/dom.js";
import { drawHistory } from "./history.js";
import { drawReplan } from "./replan.js";
import { isAtRisk, state, watch } from "../state.js";
import { drawTasks } from "./tasks.js";
import { capital } from "../common/words.js";

const VIEWS = { tasks: drawTasks, replan: drawReplan, history: drawHistory };
const TABS = /** @type {(keyof typeof VIEWS)[]} */ (Object.keys(VIEWS));

/** @param {KeyboardEvent} event */
function step(event) {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!direction) return;
  openTab(TABS[(TABS.indexOf(state.tab) + direction + TABS.length) % TABS.length]);
  byKey(`tab ${state.tab}`)?.focus();
}

/** @param {keyof typeof VIEWS} tab */
function drawTab(tab) {
  const atRisk = tab === "tasks" ? (state.week?.tasks.filter(isAtRisk).length ?? 0) : 0;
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
    atRisk > 0 && make("span.tally", { "aria-label": `${atRisk} at risk` }, String(atRisk)),
  );
}

export function showPanel() {
  const panel = byId("panel");
  watch(["week", "tab", "pick", "choice", "whys", "policy", "replan", "history", "step", "revision"], () => {
    if (!state.week) return;
    panel.ariaLabel = capital(state.tab);
    fill(byId("tabs"), ...TABS.map(drawTab));
    fill(panel, ...VIEWS[state.tab](state.week));
  });
  watch(["tab"], () => panel.scrollTo(0, 0));
  watch(["tab", "pick", "step"], () => panel.querySelector("[data-open]")?.scrollIntoView({ block: "nearest" }));
}
