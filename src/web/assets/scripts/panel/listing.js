// Which tasks the list has, in which groups and in which order.

/** @import { Task } from "../types" */
import { folded } from "../common/words.js";
import { state } from "../state.js";
import { isAtRisk, isWaiting } from "../tasks.js";

const PRIORITIES = ["critical", "high", "normal", "low", "someday"];
const STATES = ["At risk", "Tight", "Planned", "Waiting for time", "Done"];
export const [NO_PROJECT, DONE] = ["No project", "Done"];
const CONFIG = "The config";

/** @param {string} a @param {string} b */
const byAlphabet = (a, b) => a.localeCompare(b, undefined, { numeric: true });

/** What has none comes last. @param {string | null | undefined} time */
const instant = (time) => (time ? Date.parse(time) : Number.MAX_SAFE_INTEGER);

/** @param {Task} a @param {Task} b */
const byDue = (a, b) => instant(a.due) - instant(b.due);

/** @type {Record<string, { name: string, compare: (a: Task, b: Task) => number }>} */
export const ORDERS = {
  next: { name: "Next block", compare: (a, b) => instant(a.next?.start) - instant(b.next?.start) || byDue(a, b) },
  due: { name: "Due date", compare: byDue },
  priority: {
    name: "Priority",
    compare: (a, b) => PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority) || byDue(a, b),
  },
  title: { name: "Title", compare: (a, b) => byAlphabet(a.title, b.title) },
  config: { name: "The config's order", compare: () => 0 },
};

/** @param {Task} task */
function stateOf(task) {
  if (task.state === "done") return DONE;
  return isAtRisk(task) ? "At risk" : task.tight ? "Tight" : isWaiting(task) ? "Waiting for time" : "Planned";
}

/** @type {Record<string, { name: string, of: (task: Task) => string, compare: (a: string, b: string) => number }>} */
export const GROUPINGS = {
  state: { name: "State", of: stateOf, compare: (a, b) => STATES.indexOf(a) - STATES.indexOf(b) },
  project: {
    name: "Project",
    of: (task) => (task.state === "done" ? DONE : (task.project ?? NO_PROJECT)),
    compare: (a, b) => [NO_PROJECT, DONE].indexOf(a) - [NO_PROJECT, DONE].indexOf(b) || byAlphabet(a, b),
  },
  source: {
    name: "Source",
    of: (task) => (task.state === "done" ? DONE : (task.origin?.source ?? CONFIG)),
    compare: (a, b) => [CONFIG, DONE].indexOf(a) - [CONFIG, DONE].indexOf(b) || byAlphabet(a, b),
  },
};

/** Each word of the search is in its title, key, project, notes or origin. @param {Task[]} tasks @returns {[string, Task[]][]} */
export function groupsOf(tasks) {
  const words = folded(state.search).split(/\s+/).filter(Boolean);
  const matches = (/** @type {Task} */ { title, id, project, notes, origin }) =>
    words.every((word) => folded([title, id, project, notes, origin?.place].join(" ")).includes(word));
  const grouping = GROUPINGS[state.grouping];
  const sorted = tasks.filter(matches).sort(ORDERS[state.order].compare);
  return [...Map.groupBy(sorted, grouping.of)].sort(([a], [b]) => grouping.compare(a, b));
}
