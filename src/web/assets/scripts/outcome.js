// What came of an action, in words: where its task now stands, what else moved, and what became late.

/** @import { Child } from "./common/dom.js" */
/** @import { Toast } from "./state.js" */
/** @import { Acted, Nothing, TaskLine } from "./types" */
import { prose } from "./common/dom.js";
import { dayAndClocks } from "./common/time.js";
import { count, sentence } from "./common/words.js";
import { isAtRisk, isWaiting, namesOf } from "./tasks.js";

/** @typedef {Omit<Acted<Nothing>, "action" | "were"> & Partial<Acted<Nothing>>} Told An action, or a plain sync. */

/** @param {Told} told @param {string} id @param {boolean} isPlaced The head has said where it is. @returns {Child[]} */
function ofSubject({ tasks, changes }, id, isPlaced) {
  const task = tasks?.find((task) => task.id === id);
  const own = changes.filter((change) => change.task === id);
  const arrivals = own.flatMap(({ from, to }) => (to && from?.start !== to.start ? [to] : []));
  const [first, ...more] = arrivals.sort((a, b) => Date.parse(a.start) - Date.parse(b.start));
  const removed = own.filter((change) => !change.to).length;
  const rest = more.length ? `, and in ${count(more.length, "more block")}` : "";
  return [
    first && !isPlaced && `Planned for ${dayAndClocks(first)}${rest}.`,
    isPlaced && more.length > 0 && `${count(more.length, "other block")} of it moved.`,
    removed > 0 && `${count(removed, "block")} of it went from the calendar.`,
    task && standing(task),
  ];
}

/** @param {TaskLine} task */
function standing(task) {
  const verdict = { late: "It will be late", unplaced: "It is left out", planned: "It is tight", done: "" }[task.state];
  if (isWaiting(task)) return "No time is left over for it yet.";
  return (isAtRisk(task) || task.tight) && prose(task.reason ? sentence(`${verdict}: ${task.reason}`) : `${verdict}.`);
}

/** @param {string} label @param {string[]} ids @returns {Child} */
const listed = (label, ids) => ids.length > 0 && [`${label}: `, namesOf(ids), "."];

/**
 * @param {Child} head @param {Told} told @param {string[]} known the warnings that there were before
 * @param {{ task?: string, isPlaced?: boolean }} subject @returns {Toast}
 */
export function toastOf(head, told, known, { task: subject, isPlaced = false }) {
  const { changes, failures, were = {} } = told;
  const tasks = told.tasks ?? [];
  const others = changes.filter(({ task }) => task !== subject);
  const moved = others.filter(({ from, to }) => from && to && from.start !== to.start);
  const turned = tasks.filter((task) => Object.hasOwn(were, task.id));
  const became = (/** @type {string} */ state) =>
    turned.filter((task) => task.id !== subject && task.state === state && isAtRisk(task)).map((task) => task.id);
  const mended = turned.filter((task) => task.state === "planned" && were[task.id] !== "done");
  const warnings = told.warnings.filter((warning) => !known.includes(warning));
  const lines = [
    ...(subject === undefined ? [] : ofSubject(told, subject, isPlaced)),
    listed(
      `${count(moved.length, subject === undefined ? "block" : "other block")} moved`,
      moved.map(({ task }) => task),
    ),
    listed("Now late", became("late")),
    listed("Now left out", became("unplaced")),
    listed(
      "Now on time",
      mended.map((task) => task.id),
    ),
    ...[...failures, ...warnings.slice(0, 2)].map((text) => prose(sentence(text))),
  ];
  const isWorse = tasks.some((task) => (task.id === subject || turned.includes(task)) && isAtRisk(task));
  return {
    tone: failures.length ? "bad" : isWorse || warnings.length ? "notable" : "good",
    head,
    lines: lines.filter(Boolean),
    hasChanges: others.length > 0,
    action: told.action,
  };
}
