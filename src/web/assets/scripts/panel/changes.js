// A list of what moved between two plans.

/** @import { Change } from "../types" */
import { icon, make, unseen } from "../common/dom.js";
import { clock, dateOf, dayAndClocks, moment } from "../common/time.js";
import { capital, count } from "../common/words.js";
import { whose } from "../people.js";
import { hueFor, titleOf, withTitles } from "../tasks.js";

const MOST_SHOWN = 30;

/** @param {Change} change */
function times({ from, to }) {
  if (!from || !to) return [from ? `Removed from ${dayAndClocks(from)}` : to && `New, ${dayAndClocks(to)}`];
  if (from.start === to.start) return [dayAndClocks(to), from.end !== to.end && `, was until ${clock(from.end)}`];
  const arrival = dateOf(from.start) === dateOf(to.start) ? clock(to.start) : moment(to.start);
  return [moment(from.start), icon("arrow"), unseen(" to "), arrival];
}

/** @param {Change[]} changes @param {string} [known] a cause that need not be repeated; without it none is told */
export function drawChanges(changes, known) {
  const drawChange = (/** @type {Change} */ change) =>
    make(
      "li",
      { "--hue": hueFor(change.task) },
      make("span.name", {}, make("i"), make("strong", { dir: "auto" }, titleOf(change.task))),
      make("p", {}, times(change), whose(change) && `, ${whose(change)}`),
      known !== undefined && !known.includes(change.cause) && make("p", {}, withTitles(capital(change.cause))),
    );
  return make(
    "ul.changes",
    {},
    changes.slice(0, MOST_SHOWN).map(drawChange),
    changes.length > MOST_SHOWN && make("li.aside", {}, `and ${count(changes.length - MOST_SHOWN, "more change")}`),
  );
}
