// A fresh plan under each policy, shown before anything is written.

/** @import { Report, Week } from "../types" */
import { replan } from "../actions.js";
import { drawChanges } from "./changes.js";
import { icon, make, prose } from "../common/dom.js";
import { isWaiting, state, update } from "../state.js";
import { capital, count, list, sentence } from "../common/words.js";

const POLICIES = [
  ["best", "Best", "The best plan that the scheduler finds"],
  ["earliest-start", "Earliest start", "Tasks in the order in which they may start"],
  ["earliest-due", "Earliest due", "Tasks in the order in which they are due"],
];

/** @param {string[]} policy */
function drawPolicy([policy, name, meaning]) {
  const onchange = () => update({ policy, replan: {} });
  return make(
    "label.policy",
    {},
    make("input", {
      type: "radio",
      name: "policy",
      "data-key": `policy ${policy}`,
      checked: policy === state.policy,
      onchange,
    }),
    make("strong", {}, name),
    make("span", {}, meaning),
  );
}

/** @param {NonNullable<Report["gains"]>} gains */
function drawGains(gains) {
  const lines = gains.map(({ better, text }) =>
    make("li", { "data-better": better }, make("strong", {}, better ? "Better" : "Worse"), capital(text)),
  );
  return lines.length > 0 && make("ul.gains", { "aria-label": "What it would gain" }, ...lines);
}

/** @param {Week} week @param {Report} report */
function drawOutcome(week, { changes, tasks, failures, gains = [] }) {
  const risks = [
    ["late", "Late"],
    ["unplaced", "Left out"],
  ].map(([standing, name]) => {
    const titles = tasks.filter((task) => task.state === standing && !isWaiting(task)).map((task) => task.title);
    return titles.length > 0 && make("p.risk", {}, icon("alert"), `${name}: ${list(titles)}`);
  });
  return [
    make(
      "div.outcome",
      {},
      make("strong", {}, changes.length ? `${count(changes.length, "block")} would change` : "Nothing would change"),
      changes.length > 0 && make("button.primary", { "data-key": "replan", onclick: replan }, "Use this plan"),
    ),
    ...risks,
    ...failures.map((failure) => make("p.risk", {}, icon("alert"), prose(sentence(failure)))),
    drawGains(gains),
    drawChanges(week, changes),
  ];
}

/** @param {Week} week */
export function drawReplan(week) {
  const { value, error } = state.replan;
  return [
    make("p.lead", {}, "A fresh plan for all that is neither started nor pinned."),
    make("div.policies", { role: "radiogroup", "aria-label": "Policy" }, ...POLICIES.map(drawPolicy)),
    ...(value ? drawOutcome(week, value) : [make("p.lead", {}, error ? prose(sentence(error)) : "Planning…")]),
  ];
}
