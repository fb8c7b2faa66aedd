// In a card: one block, and what can be done with it alone.

/** @import { Block, Task, Week } from "../types" */
import { miss, move, putOff, resize, skip, tick, unmark, unpin } from "../actions.js";
import { button, icon, iconButton, make, own } from "../common/dom.js";
import { dayAndClocks, length, minuteOf, minutesIn, moment, timeAt } from "../common/time.js";
import { sentence } from "../common/words.js";
import { whose } from "../people.js";
import { state } from "../state.js";
import { withTitles } from "../tasks.js";
import { hasStarted } from "../view.js";
import { choosePlace } from "../week/moving.js";

const OUTCOMES = {
  open: "",
  passed: "Counts as worked",
  missed: "Missed",
  ticked: "Ticked",
  finished: "Marked as done",
};

/** @param {Block} block @param {Task} task */
function buttons(block, task) {
  const isTicked = block.outcome === "ticked" || block.outcome === "finished";
  const isOnePiece = task.habit && !task.budget;
  const skipping = isOnePiece ? "This occurrence is left out (Delete)" : "Its work is planned at another time (Delete)";
  return [
    block.movable &&
      make("button.primary", { onclick: () => choosePlace(task.id, block.id) }, icon("slide"), "Where can this go?"),
    !isTicked && button("Tick", "done", () => tick(block), { title: "This block was worked (X)" }),
    hasStarted(block) &&
      !(block.stated && block.outcome === "missed") &&
      button("Missed", "close", () => miss(block), { title: "It was not worked, so its time is planned again" }),
    block.stated && button(isTicked ? "Untick" : "Not missed", "undo", () => unmark(block)),
    block.movable && [
      button("Put off", "arrow", () => putOff(block), { title: "To the first later day that has room" }),
      button("Skip", "barred", () => skip(block), { title: skipping }),
      block.pinned
        ? button("Unpin", "pin", () => unpin(block))
        : button("Pin", "pin", () => move(task.id, block.id, block, true)),
    ],
  ];
}

/** Each step goes on from the one before, which may not be written yet. @param {Block} stored @param {number} slot */
function drawLength(stored, slot) {
  const block = state.sketch?.block === stored.id ? { ...stored, ...state.sketch.span } : stored;
  const by = (/** @type {number} */ minutes) => () => resize(block, timeAt(block.end, minuteOf(block.end) + minutes));
  return make(
    "span.length",
    {},
    iconButton(`Make it ${length(slot)} shorter`, "minus", by(-slot), { disabled: minutesIn(block) <= slot }),
    length(minutesIn(block)),
    iconButton(`Make it ${length(slot)} longer`, "plus", by(slot)),
  );
}

/** @param {Week} week @param {Block} block @param {Task | undefined} task It may have left the config. */
export function drawBlock(week, block, task) {
  const facts = [OUTCOMES[block.outcome], block.pinned && "Pinned", block.carried && "Makes up for a missed one"];
  const moved = state.why.value?.blocks.find(({ start }) => start === block.start)?.last_move;
  const handOver = moved?.taken_from ? `, and ${whose({ ...moved, who: block.who })}` : "";
  return make(
    "section",
    { "aria-label": "This block" },
    make(
      "p.when",
      {},
      make(
        "span",
        {},
        dayAndClocks(block),
        week.people && [" · ", own(whose(block))],
        block.place && [" · ", own(block.place)],
      ),
      facts.filter(Boolean).map((fact) => make("span.badge", {}, fact)),
    ),
    task
      ? make(
          "div.buttons",
          {},
          buttons(block, task),
          (block.movable || hasStarted(block)) && drawLength(block, week.slot),
        )
      : make("p.aside", {}, "Its task has left the config, or its source."),
    moved &&
      make("p.aside", {}, withTitles(sentence(`Moved from ${moment(moved.from.start)}${handOver}: ${moved.cause}`))),
  );
}
