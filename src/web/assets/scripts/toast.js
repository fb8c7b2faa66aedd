// How the last action went, with the way to take it back. It stays until it is closed or another comes.

import { undo } from "./actions.js";
import { button, icon, iconButton, make } from "./common/dom.js";
import { state, update } from "./state.js";
import { openTab } from "./view.js";

export function drawToast() {
  const { toast } = state;
  return make(
    "div",
    { id: "toast", role: "status" },
    toast &&
      !state.moving &&
      make(
        `div.${toast.tone}`,
        {},
        icon(toast.tone === "good" ? "done" : "alert"),
        make(
          "div.words",
          {},
          make("p", {}, make("strong", {}, toast.head)),
          toast.lines?.map((line) => make("p", {}, line)),
        ),
        make(
          "div.replies",
          {},
          toast.hasChanges && button("Details", "", () => openTab("history")),
          toast.action && toast.action === state.undoable && button("Undo", "", undo),
          iconButton("Dismiss", "close", () => update({ toast: null })),
        ),
      ),
  );
}
