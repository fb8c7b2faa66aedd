// The list of keys.

import { make } from "../common/dom.js";
import { SHORTCUTS } from "../keys.js";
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

export const drawHelp = () =>
  drawDialog(
    "help",
    "Keyboard shortcuts",
    () => update({ dialog: null }),
    make(
      "dl",
      {},
      SHORTCUTS.map(([keys, meaning]) => row(keys, meaning)),
      row(["↑", "↓", "←", "→"], "Go from one possible start to the next; Enter takes it"),
    ),
  );
