// What every dialog has.

/** @import { Child } from "../common/dom.js" */
import { iconButton, make } from "../common/dom.js";
import { onceDrawn } from "../state.js";

/** @type {Element | null} */
let opener = null;

/** @param {HTMLDialogElement | null} dialog Null once it is gone. */
function present(dialog) {
  if (dialog) opener = document.activeElement;
  onceDrawn(() =>
    dialog ? dialog.showModal() : opener instanceof HTMLElement && opener.focus({ preventScroll: true }),
  );
}

/** It is open for as long as it is drawn. @param {string} look @param {string} title @param {() => void} close @param {...Child} content */
export const drawDialog = (look, title, close, ...content) =>
  make(
    `dialog.${look}`,
    { "aria-labelledby": "dialog-title", ref: present, onclose: close },
    make("h2", { id: "dialog-title" }, title),
    ...content,
    iconButton("Close", "close", close),
  );
