// All that the page knows. Views draw from it, and nothing else holds data.

/** @import { Choice, Opening, Plan, Report, Revision, Task, Week, Why } from "./types" */

/**
 * A task, with the block that is to move. Without `moving` it is only being looked at.
 * @typedef {{ task: string, block: string | null, moving: boolean }} Pick
 */

/** @template T @typedef {{ value?: T, error?: string }} Awaited Neither is there until the daemon has answered. */

export const state = {
  week: /** @type {Week | null} */ (null),
  /** The day in view on a phone, and so the week in view. Null follows today. */
  day: /** @type {string | null} */ (null),
  /** Why the week could not be read, with the status of the request. */
  outage: /** @type {{ status: number, cause: string } | null} */ (null),
  tab: /** @type {"tasks" | "replan" | "history"} */ ("tasks"),
  pick: /** @type {Pick | null} */ (null),
  choice: /** @type {Awaited<Choice>} */ ({}),
  pointed: /** @type {Opening | null} */ (null),
  whys: /** @type {Map<string, Awaited<Why>>} */ (new Map()),
  policy: "best",
  replan: /** @type {Awaited<Report>} */ ({}),
  history: /** @type {Awaited<Revision[]>} */ ({}),
  /** The number of the plan that is looked at. Null follows the latest. */
  step: /** @type {number | null} */ (null),
  revision: /** @type {Awaited<Revision & Plan>} */ ({}),
  /** Warnings that the user has closed. */
  dismissed: /** @type {string[]} */ ([]),
  /** An action is under way. */
  busy: false,
  toast: /** @type {{ text: string, failed?: boolean, undo?: () => void } | null} */ (null),
};

/** @type {{ keys: string[], react: () => void }[]} */
const watchers = [];

/** Calls `react` whenever one of `keys` has changed. @param {(keyof typeof state)[]} keys @param {() => void} react */
export function watch(keys, react) {
  watchers.push({ keys, react });
}

/** @param {Partial<typeof state>} changes */
export function update(changes) {
  const changed = Object.entries(changes).filter(([key, value]) => Reflect.get(state, key) !== value);
  Object.assign(state, changes);
  for (const { keys, react } of watchers) {
    if (changed.some(([key]) => keys.includes(key))) react();
  }
}

/** @param {string} id @returns {Task | undefined} */
export function taskOf(id) {
  return state.week?.tasks.find((task) => task.id === id);
}

/** @param {string} id */
export function titleOf(id) {
  return taskOf(id)?.title ?? id;
}

/** The daemon's sentences quote tasks by their keys, and the page shows titles. @param {string} text */
export function withTitles(text) {
  return text.replace(/"([^"]*)"/g, (_, key) => `“${titleOf(key)}”`);
}

/** A task that no cycle has seen yet has no block, and that is no risk. @param {Task} task */
export function isAtRisk(task) {
  return !task.new && (task.state === "late" || task.state === "unplaced") && !isWaiting(task);
}

/** A someday task that is left out, which is no trouble. @param {{ state: string, someday?: boolean }} task */
export const isWaiting = (task) => Boolean(task.someday) && task.state === "unplaced";

/** Whether the plan that is looked at in the history is an earlier one. */
export function isLookingBack() {
  return state.tab === "history" && state.revision.value?.number !== state.history.value?.[0]?.number;
}

/** The plan that the grid shows in place of the stored one. @returns {Plan | undefined} */
export function otherPlan() {
  return { tasks: undefined, replan: state.replan.value, history: state.revision.value }[state.tab];
}
