// The keyboard, which follows Google Calendar's.

import { miss, refuse, remove, skip, sync, tick, undo } from "./actions.js";
import { byId } from "./common/dom.js";
import { openEditor } from "./dialogs/editing.js";
import { onceDrawn, state, update } from "./state.js";
import { blockOf } from "./tasks.js";
import { goTo, hasStarted, letGo, openTab, turn, zoomBy } from "./view.js";
import { isDragging } from "./week/drag.js";
import { whyItStays } from "./week/entry.js";
import { choosePlace, confirm, step, stepDay } from "./week/moving.js";

function escape() {
  if (state.pick || state.moving) letGo();
  else if (state.toast) update({ toast: null });
  else openTab("tasks");
}

function search() {
  openTab("tasks");
  onceDrawn(() => byId("search")?.focus());
}

function dropBlock() {
  const block = blockOf(state.pick?.block);
  if (block?.movable) skip(block);
  else if (block && hasStarted(block)) miss(block);
  else if (block) refuse(whyItStays(block));
}

function tickPick() {
  const block = blockOf(state.pick?.block);
  if (block) tick(block);
}

/** @param {(task: string, block?: string) => void} action */
const onPick = (action) => () => state.pick?.task !== undefined && action(state.pick.task, state.pick.block);

/** Each with its keys, as `event.key` has them. @type {[string[], string, () => unknown][]} */
export const SHORTCUTS = [
  [["C", "A"], "Add a task", () => openEditor(null)],
  [["E"], "Edit the picked task", onPick((task) => openEditor(task))],
  [["M"], "See where the picked block can go", onPick(choosePlace)],
  [["X"], "Tick the picked block", tickPick],
  [["Backspace"], "Skip or miss the picked block", dropBlock],
  [
    ["Delete"],
    "The same, or remove a task picked in the list",
    onPick((task, block) => (block ? dropBlock() : remove(task))),
  ],
  [["Z", "U"], "Undo; also Ctrl+Z", undo],
  [["J", "N"], "Next week or day", () => turn(1)],
  [["K", "P"], "Previous week or day", () => turn(-1)],
  [["T"], "Today", () => goTo(null)],
  [["G"], "Go to a date", () => update({ dialog: "date" })],
  [["D"], "Day view", () => update({ view: "day" })],
  [["W"], "Week view", () => update({ view: "week" })],
  [["+", "="], "Zoom in", () => zoomBy(1)],
  [["-"], "Zoom out", () => zoomBy(-1)],
  [["/"], "Search the tasks", search],
  [["R"], "Sync now", sync],
  [["?"], "Show these keys", () => update({ dialog: "help" })],
  [["Escape"], "Let go", escape],
];

/** @type {Record<string, (() => void) | undefined>} */
const WHILE_CHOOSING = {
  ArrowUp: () => step(-1),
  ArrowDown: () => step(1),
  ArrowLeft: () => stepDay(-1),
  ArrowRight: () => stepDay(1),
  Enter: confirm,
};

/** @param {KeyboardEvent} event */
function actionFor({ key, target, ctrlKey, metaKey, altKey, shiftKey, repeat }) {
  const isIn = (/** @type {string} */ selector) => target instanceof Element && target.matches(selector);
  if (state.editor || state.dialog || isIn("input:not([type=radio]), textarea, select") || altKey) return;
  if (isDragging()) return;
  if (ctrlKey || metaKey) return key.toLowerCase() === "z" && !shiftKey && !repeat ? undo : undefined;
  const choice = state.moving?.phase === "choosing" && !(key === "Enter" && isIn("button, a")) && WHILE_CHOOSING[key];
  if (choice) return choice;
  const action = SHORTCUTS.find(([keys]) => keys.some((own) => own.toLowerCase() === key.toLowerCase()))?.[2];
  // A key that is held down would queue its action again and again.
  return repeat && (action === undo || action === sync) ? undefined : action;
}

export function listenForKeys() {
  addEventListener("keydown", (event) => {
    const action = state.week && actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
