// Each change of plan with its cause, to step through and go back to.

/** @import { Revision } from "../types" */
import { restore } from "../actions.js";
import { drawChanges } from "./changes.js";
import { byKey, make, prose } from "../common/dom.js";
import { state, update } from "../state.js";
import { withTitles } from "../tasks.js";
import { moment } from "../common/time.js";
import { capital, sentence } from "../common/words.js";

/** @param {KeyboardEvent} event @param {number} number */
function step(event, number) {
  const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  const next = direction && byKey(`plan ${number + direction}`);
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.click();
}

/** @param {Revision} revision @param {boolean} isLatest */
function drawRevision({ number, at, cause, changes }, isLatest) {
  const isOpen = state.step === null ? isLatest : state.step === number;
  return make(
    "article.revision",
    { key: number, "data-open": isOpen },
    make(
      "button.summary",
      {
        "data-key": `plan ${number}`,
        "aria-expanded": isOpen,
        onclick: () => update({ step: isLatest ? null : number }),
        onkeydown: (event) => step(event, number),
      },
      make(
        "span.name",
        {},
        make("strong", {}, `Plan ${number}`),
        isLatest && make("span.badge", {}, "Current"),
        make("time", {}, moment(at)),
      ),
      make("span.cause", {}, withTitles(capital(cause))),
    ),
    isOpen &&
      make(
        "div.detail",
        {},
        !isLatest &&
          make("div.buttons", {}, make("button.primary", { onclick: () => restore(number) }, "Go back to this plan")),
        drawChanges(changes, cause),
      ),
  );
}

export function drawHistory() {
  const { value, error } = state.history;
  if (!value) return [make("p.lead", {}, error ? prose(sentence(error)) : "Reading the history…")];
  if (!value.length) return [make("p.lead", {}, "There is no plan yet.")];
  return value.map((revision, index) => drawRevision(revision, index === 0));
}
