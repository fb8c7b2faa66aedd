// A fresh plan under each policy, shown before anything is written.

/** @import { Gain, Policy, Report, TaskLine } from "../types" */
import { replan } from "../actions.js";
import { icon, make, prose } from "../common/dom.js";
import { capital, count, sentence } from "../common/words.js";
import { state, update } from "../state.js";
import { isAtRisk, namesOf, taskOf } from "../tasks.js";
import { drawChanges } from "./changes.js";

/** @type {[Policy, string, string][]} */
const POLICIES = [
  ["best", "Best", "The best plan that the scheduler finds"],
  ["earliest-start", "Earliest start", "Tasks in the order in which they may start"],
  ["earliest-due", "Earliest due", "Tasks in the order in which they are due"],
];

/** @param {[Policy, string, string]} policy */
function drawPolicy([policy, name, meaning]) {
  const radio = { type: "radio", name: "policy", checked: policy === state.policy, onchange: () => update({ policy }) };
  return make("label.policy", {}, make("input", radio), make("strong", {}, name), make("span", {}, meaning));
}

/** @param {Gain[]} gains */
function drawGains(gains) {
  const lines = gains.map(({ better, text }) =>
    make("li", { "data-better": better }, make("strong", {}, better ? "Better" : "Worse"), capital(text)),
  );
  return lines.length > 0 && make("ul.gains", { "aria-label": "What it would gain" }, lines);
}

/** Only those that would stand otherwise than now. @param {TaskLine[]} tasks */
function drawTurns(tasks) {
  const turned = tasks.filter((task) => task.state !== taskOf(task.id)?.state);
  /** @param {string} look @param {string} symbol @param {string} words @param {(task: TaskLine) => boolean} test */
  function line(look, symbol, words, test) {
    const ids = turned.filter(test).map((task) => task.id);
    const text = [`${count(ids.length, "task")} would be ${words}: `, namesOf(ids)];
    return ids.length > 0 && make(`p.${look}`, {}, icon(symbol), make("span", {}, text));
  }
  return [
    line("risk", "alert", "late", (task) => task.state === "late"),
    line("risk", "alert", "left out", (task) => task.state === "unplaced" && isAtRisk(task)),
    line("risk.mended", "done", "on time", (task) => task.state === "planned"),
  ];
}

/** @param {Report} report */
const drawOutcome = ({ changes, tasks, failures, gains = [] }) => [
  make(
    "div.outcome",
    {},
    make("strong", {}, changes.length ? `${count(changes.length, "block")} would change` : "Nothing would change"),
    changes.length > 0 && make("button.primary", { onclick: replan }, "Use this plan"),
  ),
  drawTurns(tasks ?? []),
  failures.map((failure) => make("p.risk", {}, icon("alert"), prose(sentence(failure)))),
  drawGains(gains),
  drawChanges(changes),
];

export function drawReplan() {
  const { value, error } = state.replan;
  return [
    make("p.lead", {}, "A fresh plan for all that is neither started nor pinned."),
    make("div.policies", { role: "radiogroup", "aria-label": "Policy" }, POLICIES.map(drawPolicy)),
    value ? drawOutcome(value) : make("p.lead", {}, error ? prose(sentence(error)) : "Planning…"),
  ];
}
