// The list of keys.

import { make } from "../common/dom.js";
import { update } from "../state.js";
import { drawDialog } from "./dialog.js";

/** @param {string[]} keys @param {string} meaning */
const row = (keys, meaning) =>
  make(
    "div",
    {},
    make(
      "dt",
      {},
      keys.map((key) => make("kbd", {}, key)),
    ),
    make("dd", {}, meaning),
  );

/** @param {[string[], string, unknown][]} shortcuts */
export const drawHelp = (shortcuts) =>
  drawDialog(
    "help",
    "Keyboard shortcuts",
    () => update({ dialog: null }),
    make(
      "dl",
      {},
      shortcuts.map(([keys, meaning]) => row(keys, meaning)),
      row(["↑", "↓", "←", "→"], "Go from one possible start to the next; Enter takes it"),
    ),
  );
