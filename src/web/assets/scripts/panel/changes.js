// A list of what moved between two plans.

/** @import { Change, Week } from "../types" */
import { hues } from "../common/colors.js";
import { icon, make } from "../common/dom.js";
import { titleOf, withTitles } from "../state.js";
import { clock, dateOf, dayAndClocks, moment } from "../common/time.js";
import { capital, count } from "../common/words.js";

const MOST_SHOWN = 50;

/** @param {Change} change */
function times({ from, to }) {
  if (!from || !to) return [from ? `Removed from ${dayAndClocks(from)}` : to && `New, ${dayAndClocks(to)}`];
  if (from.start === to.start) return [dayAndClocks(to), from.end !== to.end && `, was until ${clock(from.end)}`];
  const arrival = dateOf(from.start) === dateOf(to.start) ? clock(to.start) : moment(to.start);
  return [moment(from.start), icon("arrow"), make("span.unseen", {}, " to "), arrival];
}

/** @param {Week} week @param {Change[]} changes @param {string} [known] a cause that need not be repeated */
export function drawChanges(week, changes, known) {
  const hueOf = hues(week.tasks);
  return make(
    "ul.changes",
    {},
    ...changes
      .slice(0, MOST_SHOWN)
      .map((change) =>
        make(
          "li",
          { "--hue": hueOf(change.task) },
          make("span.name", {}, make("i"), make("strong", {}, titleOf(change.task))),
          make("p", {}, ...times(change)),
          known !== undefined &&
            change.cause &&
            !known.includes(change.cause) &&
            make("p", {}, capital(withTitles(change.cause))),
        ),
      ),
    changes.length > MOST_SHOWN && make("li.aside", {}, `and ${count(changes.length - MOST_SHOWN, "more change")}`),
  );
}
