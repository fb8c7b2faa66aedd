// What the user can change. Each action is one request, and they are made in turn, so that none is dropped.

/** @import { Child } from "./common/dom.js" */
/** @import { Told } from "./outcome.js" */
/** @import { AddBody, Block, Diagnostic, EditBody, Fix, Span, TaskKeys } from "./types" */
import { failureOf, post } from "./api.js";
import { byKey, make, own } from "./common/dom.js";
import { clock, dayAndClocks, moment } from "./common/time.js";
import { brief, count, sentence } from "./common/words.js";
import { refresh } from "./follow.js";
import { toastOf } from "./outcome.js";
import { onceDrawn, state, update, watch } from "./state.js";
import { nameOf, namesOf, titleOf, withTitles } from "./tasks.js";
import { letGo, openTab } from "./view.js";

/** @typedef {{ error: string, diagnostics: Diagnostic[] } | undefined} Failure */

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** Says why nothing happened. @param {string} cause */
export const refuse = (cause) => update({ toast: { tone: "bad", head: withTitles(sentence(cause)) } });

/**
 * Tells how it went, and gives back the cause if it was refused.
 * @template {Told} T
 * @param {() => Promise<T>} request
 * @param {(answer: T) => { head: Child, task?: string, isPlaced?: boolean }} tell
 * @param {{ sketch?: typeof state.sketch, keepsCard?: boolean }} [manner] The sketch stands until the plan has been read again.
 * @returns {Promise<Failure>}
 */
function act(request, tell, { sketch, keepsCard } = {}) {
  if (!keepsCard) letGo();
  update({ writing: state.writing + 1, toast: null, sketch: sketch ?? state.sketch });
  const turn = queue.then(async () => {
    const known = state.week?.warnings ?? [];
    try {
      const answer = await request();
      await refresh();
      const { head, ...subject } = tell(answer);
      update({ toast: toastOf(head, answer, known, subject), undoable: answer.action ?? state.undoable });
    } catch (error) {
      await refresh();
      refuse(failureOf(error).error);
      return failureOf(error);
    } finally {
      update({ writing: state.writing - 1, sketch: state.sketch === sketch ? null : state.sketch });
      // A block that has gone to another day is another element.
      const isAdrift = () => document.activeElement?.matches("body, #guide");
      if (sketch) onceDrawn(() => isAdrift() && byKey(`block ${sketch.block}`)?.focus({ preventScroll: true }));
    }
  });
  queue = turn;
  return turn;
}

/** That of the action which is the latest once those under way are over. */
export function undo() {
  async function request() {
    if (!state.undoable) throw new Error("there is nothing to undo");
    const answer = await post("undo", { action: state.undoable });
    update({ undoable: null });
    return answer;
  }
  return act(request, () => ({ head: "Undone" }));
}

/** So that it outlasts a reload. */
export function rememberUndo() {
  try {
    update({ undoable: sessionStorage.getItem("undoable") || null });
    watch(["undoable"], () => sessionStorage.setItem("undoable", state.undoable ?? ""));
  } catch {
    // Storage is turned off.
  }
}

/** A time that the clocks skip comes out later than it was asked for. @param {Told} told @param {string} task @param {string} asked */
function pinnedAt({ blocks }, task, asked) {
  const pin = blocks?.find((block) => block.task === task && block.pinned && block.start >= asked.slice(0, 16));
  return pin && moment(pin.start);
}

/** @param {string} task @param {string | null} block @param {Span} span @param {boolean} anyway */
export function move(task, block, span, anyway) {
  return act(
    () => post("move", { task, block, start: span.start, anyway }),
    (told) => {
      const at = pinnedAt(told, task, span.start) ?? moment(span.start);
      return { head: ["Pinned ", nameOf(task), ` at ${at}`], task, isPlaced: true };
    },
    { sketch: block ? { block, span } : null },
  );
}

/** @param {Block} block @param {string} end */
export function resize({ task, id, start }, end) {
  return act(
    () => post("resize", { task, block: id, end }),
    () => ({ head: ["This block of ", nameOf(task), ` now ends at ${clock(end)}`], task }),
    { sketch: { block: id, span: { start, end } }, keepsCard: true },
  );
}

/**
 * @param {"unpin" | "put-off" | "skip" | "tick"} path @param {Block} block @param {string} done
 * @param {{ missed?: boolean, undo?: boolean }} [more]
 */
function onBlock(path, block, done, more) {
  return act(
    () => post(path, { task: block.task, block: block.id, ...more }),
    () => ({ head: [`${done}: `, nameOf(block.task), `, ${dayAndClocks(block)}`], task: block.task }),
  );
}

/** @param {Block} block */
export const unpin = (block) => onBlock("unpin", block, "Free to move again");
/** @param {Block} block */
export const putOff = (block) => onBlock("put-off", block, "Put off");
/** @param {Block} block */
export const skip = (block) => onBlock("skip", block, "Skipped");
/** @param {Block} block */
export const tick = (block) => onBlock("tick", block, "Ticked");
/** @param {Block} block */
export const miss = (block) => onBlock("tick", block, "Missed", { missed: true });
/** @param {Block} block */
export const unmark = (block) => onBlock("tick", block, "No longer marked", { undo: true });

/** @param {string} task @param {string} done what is said after its name @param {() => Promise<Told>} request */
const onTask = (task, done, request) => act(request, () => ({ head: [nameOf(task), ` ${done}`], task }));

/** @param {string} task @param {string} done @param {{ all?: boolean, undo?: boolean }} how */
function setDone(task, done, how) {
  return act(
    () => post("done", { task, ...how }),
    ({ at_source }) => ({ head: [nameOf(task), ` ${done}`, at_source && `. It ${at_source}`], task }),
  );
}

/** A habit ends for good. @param {string} task */
export const finish = (task) => setDone(task, "is done", { all: true });
/** @param {string} task */
export const reopen = (task) => setDone(task, "is open again", { undo: true });
/** @param {string} task */
export const later = (task) => onTask(task, "gets no more time today", () => post("later", { task }));
/** @param {string} task @param {string} more */
export const addTime = (task, more) => onTask(task, `has ${more} more`, () => post("edit", { task, more }));

/** The very fix that was shown. @param {string} task @param {Fix} fix */
export function applyFix(task, fix) {
  return act(
    () => post("edit", { task: fix.task, set: { [fix.key]: fix.value } }),
    () => ({ head: [nameOf(fix.task), " now has ", make("code", {}, `${fix.key} = "${fix.value}"`)], task }),
  );
}

/** @param {string} task */
export function remove(task) {
  const title = own(brief(titleOf(task)));
  return act(
    () => post("remove", { task }),
    ({ untied }) => ({ head: ["Removed ", title, untied.length > 0 && [", and its ties to ", namesOf(untied)]], task }),
  );
}

export function tidy() {
  return act(
    () => post("tidy", {}),
    ({ archived, kept, archive }) => ({
      head: [
        archived.length ? `Moved ${count(archived.length, "task")} to ${archive}` : "Nothing was archived",
        kept.length > 0 && [". Still bound to an open task: ", namesOf(kept)],
      ],
    }),
  );
}

/** @param {TaskKeys} keys @param {AddBody["at"]} at */
export function add(keys, at) {
  return act(
    () => post("add", { ...keys, at }),
    (told) => {
      const pin = at && pinnedAt(told, told.task, at);
      return {
        head: ["Added ", nameOf(told.task), `: ${told.understood}`, pin && `, pinned at ${pin}`],
        task: told.task,
      };
    },
  );
}

/** @param {EditBody} body */
export function edit(body) {
  return act(
    () => post("edit", body),
    ({ task, understood }) => ({ head: ["Saved ", nameOf(task), `: ${understood}`], task }),
  );
}

export function sync() {
  return act(
    () => post("sync", {}),
    ({ changes }) => ({ head: changes.length ? `Synced, with ${count(changes.length, "change")}` : "All is in sync" }),
  );
}

export async function replan() {
  const { policy } = state;
  const failure = await act(
    () => post("replan", { policy }),
    () => ({ head: "Planned afresh" }),
  );
  if (!failure) openTab("tasks");
}

/** @param {number} number */
export async function restore(number) {
  const failure = await act(
    () => post("restore", { number }),
    () => ({ head: `Back to plan ${number}` }),
  );
  if (!failure) update({ step: null });
}
