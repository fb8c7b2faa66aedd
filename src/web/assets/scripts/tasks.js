// The tasks of the week: finding them, how they stand, and their names in a sentence.

/** @import { Child } from "./common/dom.js" */
/** @import { Block, Task, TaskLine, Week } from "./types" */
import { hueOf } from "./common/colors.js";
import { own, prose } from "./common/dom.js";
import { brief } from "./common/words.js";
import { doersOf, isInView } from "./people.js";
import { state } from "./state.js";

/** @type {WeakMap<Task[], Map<string, Task>>} */
const indexes = new WeakMap();

/** @param {string} id */
export function taskOf(id) {
  const tasks = state.week?.tasks ?? [];
  if (!indexes.has(tasks)) indexes.set(tasks, new Map(tasks.map((task) => [task.id, task])));
  return indexes.get(tasks)?.get(id);
}

/** Those of the people in view. @param {Week} week */
export const tasksInView = (week) => week.tasks.filter((task) => isInView(doersOf(task)));

/** In this week, or the next of its task. @param {string | null | undefined} id @returns {Block | undefined} */
export function blockOf(id) {
  const { blocks = [], tasks = [] } = state.week ?? {};
  const isIt = (/** @type {Block | null} */ block) => block !== null && block.id === id;
  return blocks.find(isIt) ?? tasks.find((task) => isIt(task.next))?.next ?? undefined;
}

/** @param {string} id */
export const titleOf = (id) => taskOf(id)?.title ?? id;

/** @param {string} id */
export const hueFor = (id) => hueOf(taskOf(id) ?? { id });

/** @param {string} id */
export const nameOf = (id) => own(brief(titleOf(id)));

/** "a", "a and b", "a, b, c and 4 more" @param {string[]} ids @returns {Child[]} */
export function namesOf(ids) {
  const all = [...new Set(ids)];
  const shown = all.length > 4 ? [...all.slice(0, 3).map(nameOf), `${all.length - 3} more`] : all.map(nameOf);
  return shown.flatMap((name, index) => [index === 0 ? "" : index === shown.length - 1 ? " and " : ", ", name]);
}

/** The daemon's sentences quote tasks by their keys, and the page shows titles. @param {string} text @returns {Child[]} */
export function withTitles(text) {
  return text.split(/"([^"]*)"/).map((part, index) => (index % 2 ? ["“", nameOf(part), "”"] : prose(part)));
}

/** A someday task that is left out, which is no trouble. @param {Task | TaskLine} task */
export const isWaiting = (task) => Boolean(task.someday) && task.state === "unplaced";

/** A task that no cycle has seen yet has no block, and that is no risk. @param {Task | TaskLine} task */
export function isAtRisk(task) {
  return !("new" in task && task.new) && (task.state === "late" || task.state === "unplaced") && !isWaiting(task);
}
