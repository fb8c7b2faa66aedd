// Going to a date.

/** @import { Week } from "../types" */
import { make } from "../common/dom.js";
import { update } from "../state.js";
import { dayInView, goTo } from "../view.js";
import { drawDialog } from "./dialog.js";

const close = () => update({ dialog: null });

/** @param {SubmitEvent & { target: HTMLFormElement }} event */
function submit(event) {
  event.preventDefault();
  goTo(String(new FormData(event.target).get("day")));
  close();
}

/** @param {Week} week */
export function drawDate(week) {
  const date = { type: "date", name: "day", required: true, min: "1970-01-01", max: "2999-12-31" };
  return drawDialog(
    "date",
    "Go to a date",
    close,
    make(
      "form",
      { onsubmit: submit },
      make("input", { ...date, "aria-label": "Date", defaultValue: dayInView(week) }),
      make("button.primary", {}, "Go"),
    ),
  );
}
