// Keys that work anywhere on the page.

import { letGo, openTab, turn } from "./actions.js";
import { openForm } from "./panel/add.js";
import { state, update } from "./state.js";

/** @type {Record<string, (() => void) | undefined>} */
const KEYS = {
  escape: () => (state.pick ? letGo() : openTab("tasks")),
  a: openForm,
  n: () => turn(1),
  p: () => turn(-1),
  t: () => update({ day: null }),
  u: () => state.toast?.undo?.(),
};

export function listenForKeys() {
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
    const action = KEYS[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  });
}
