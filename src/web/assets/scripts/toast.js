// How the last action went, with the way to take it back.

import { byId, fill, icon, make, prose } from "./common/dom.js";
import { state, update, watch } from "./state.js";

/** A failure stays until it is dismissed. */
const SHOWN_MS = 8000;

export function showToast() {
  const dismiss = () => update({ toast: null });
  let timer = 0;
  watch(["toast"], () => {
    const { toast } = state;
    clearTimeout(timer);
    if (toast && !toast.failed) timer = setTimeout(dismiss, SHOWN_MS);
    fill(
      byId("toast"),
      toast &&
        make(
          "p",
          {},
          icon(toast.failed ? "alert" : "done"),
          prose(toast.text),
          toast.undo && make("button", { onclick: () => state.toast?.undo?.() }, "Undo"),
          make("button.square", { "aria-label": "Dismiss", onclick: dismiss }, icon("close")),
        ),
    );
  });
}
