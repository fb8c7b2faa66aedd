// What is wrong with the daemon, the syncing or the config.

/** @import { ListedMistake } from "./types" */
import { button, icon, iconButton, make, prose } from "./common/dom.js";
import { count, sentence } from "./common/words.js";
import { state, update } from "./state.js";

const [MOST_MISTAKES, MOST_WARNINGS] = [5, 2];

/** What to do about a failed request, by its status. @type {Record<number, string | undefined>} */
const ADVICE = {
  0: "The daemon does not answer, so this may be out of date. If it has stopped, start it with `slotwise run`.",
  401: "This page needs the address that `slotwise web` prints. That changes with each start of the daemon, unless `keep_secret` is set.",
};

/** @param {ListedMistake} mistake */
function drawMistake({ line, excerpt, text }) {
  const place = line !== null && [make("strong", {}, `Line ${line}`), " ", make("code", {}, excerpt), " "];
  return make("p.trouble.mistake", {}, make("span", {}, place, sentence(text)));
}

/** @param {string[]} warnings */
function drawWarnings(warnings) {
  const dismiss = (/** @type {string[]} */ texts) => () => update({ dismissed: [...state.dismissed, ...texts] });
  const waiting = warnings.length - MOST_WARNINGS;
  return warnings
    .slice(0, MOST_WARNINGS)
    .map((text, index) =>
      make(
        "p.warning",
        {},
        icon("alert"),
        prose(sentence(text)),
        index === 0 && waiting > 0 && button(`Dismiss all ${warnings.length}`, "", dismiss(warnings)),
        iconButton("Dismiss this warning", "close", dismiss([text])),
      ),
    );
}

export function drawTroubles() {
  const { week, outage } = state;
  const troubles = outage ? [ADVICE[outage.status] ?? outage.cause] : (week?.troubles ?? []);
  const { mistakes = [], warnings = [] } = (!outage && week) || {};
  const unlisted = mistakes.length - MOST_MISTAKES;
  return make(
    "div",
    { id: "troubles", role: "alert", tabindex: troubles.length ? 0 : undefined },
    troubles.map((text, index) => [
      make("p.trouble", {}, icon("alert"), prose(sentence(text))),
      // A broken config is the first trouble.
      index === 0 && mistakes.slice(0, MOST_MISTAKES).map(drawMistake),
      index === 0 && unlisted > 0 && make("p.trouble.mistake", {}, make("span", {}, count(unlisted, "more mistake"))),
    ]),
    drawWarnings(warnings.filter((text) => !state.dismissed.includes(text))),
  );
}
