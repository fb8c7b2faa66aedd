// What the user can do. Each change of plan is one request, which the daemon runs as it would the command.

/** @import { Report } from "./types" */
/** @import { Pick } from "./state.js" */
import { causeOf, post } from "./api.js";
import { byKey } from "./common/dom.js";
import { refresh } from "./follow.js";
import { state, taskOf, titleOf, update } from "./state.js";
import { addDays, dateOf, moment } from "./common/time.js";
import { sentence } from "./common/words.js";

/** @param {Pick | null} pick */
export function choose(pick) {
  if (JSON.stringify(pick) !== JSON.stringify(state.pick)) update({ pick, choice: {}, pointed: null, tab: "tasks" });
}

/** Picks a task's next block and goes to its day; a second time lets go. @param {string} id */
export function chooseTask(id) {
  const task = taskOf(id);
  if (!task || state.pick?.task === id) return choose(null);
  choose({ task: id, block: task.next?.id ?? null, moving: !!task.next || task.state === "unplaced" });
  if (!task.next) return;
  update({ day: dateOf(task.next.start) });
  byKey(`block ${task.next.id}`)?.scrollIntoView({ block: "nearest" });
}

/** Lets go of the pick, and puts the focus back on it. */
export function letGo() {
  const { pick } = state;
  choose(null);
  if (pick) (byKey(`block ${pick.block}`) ?? byKey(`task ${pick.task}`))?.focus({ preventScroll: true });
}

/** @param {typeof state.tab} tab */
export function openTab(tab) {
  update({ tab, pick: null, pointed: null, step: null });
}

/** @param {number} weeks */
export function turn(weeks) {
  if (state.week) update({ day: addDays(state.day ?? state.week.now, 7 * weeks), pointed: null });
}

/**
 * Tells how it went, and gives back the cause if it was refused.
 * @param {string} path @param {object} body @param {string | ((report: Report) => string)} done
 * @param {(report: Report) => (() => void) | undefined} [reversal]
 * @returns {Promise<string | undefined>}
 */
async function act(path, body, done, reversal) {
  if (state.busy) return "the last change is still being written";
  update({ busy: true, toast: null });
  let toast, refusal;
  try {
    /** @type {Report} */
    const report = await post(path, body);
    const text = [typeof done === "string" ? done : done(report), ...report.failures].map(sentence).join(" ");
    toast = { text, failed: report.failures.length > 0, undo: reversal?.(report) };
  } catch (error) {
    refusal = causeOf(error);
    toast = { text: sentence(refusal), failed: true };
  }
  await refresh();
  if (!refusal) letGo();
  update({ busy: false, pointed: null, toast });
  return refusal;
}

/** @param {Report} report */
const goingBack = ({ changes, plan }) =>
  changes.length ? () => act("undo", { plan }, "Back to the plan before") : undefined;

/** Pins the picked block there. @param {string} start */
export function take(start) {
  if (!state.pick) return;
  const { task, block } = state.pick;
  act("move", { task, block, start }, `Pinned ${titleOf(task)} at ${moment(start)}`, goingBack);
}

/** @param {string} task @param {string | null} block */
export const unpin = (task, block) => act("unpin", { task, block }, `${titleOf(task)} may move again`, goingBack);

/** @param {string} task */
export const reopen = (task) => act("done", { task, undo: true }, `${titleOf(task)} is open again`);

/** @param {string} task */
export const finish = (task) => act("done", { task }, `${titleOf(task)} is done`, () => () => reopen(task));

/** @param {Record<string, string | string[]>} task */
export const add = (task) => act("add", task, ({ title, understood }) => `Added ${title}: ${understood}`);

export const sync = () => act("sync", {}, "Read the calendars again");

export async function replan() {
  if (!(await act("replan", { policy: state.policy }, "Planned afresh", goingBack))) openTab("tasks");
}

/** @param {number} number */
export async function restore(number) {
  if (!(await act("restore", { number }, `Back to plan ${number}`, goingBack))) update({ step: null });
}
