// Under a task: why it stands as it does, what would fix it, and what can be done with it.

/** @import { Task, Why } from "../types" */
import { finish, reopen, unpin } from "../actions.js";
import { icon, make, prose } from "../common/dom.js";
import { isExplained } from "../questions.js";
import { isAtRisk, state, titleOf, withTitles } from "../state.js";
import { moment } from "../common/time.js";
import { sentence } from "../common/words.js";

/** @param {Task} task @param {Why} why */
function drawFixes(task, { fixes }) {
  if (!fixes.length) return make("p.aside", {}, "No change of a single key was found that gets it planned.");
  return make(
    "div.fixes",
    {},
    make("p.aside", {}, "Any one of these in the config gets it planned:"),
    make(
      "ul",
      {},
      ...fixes.map((fix) =>
        make(
          "li",
          {},
          make("code", {}, `${fix.key} = "${fix.value}"`),
          fix.task !== task.id && ` in ${titleOf(fix.task)}`,
        ),
      ),
    ),
  );
}

/** @param {Task} task */
export function drawReasons(task) {
  const [answer, isOpen] = [state.whys.get(task.id), state.pick?.task === task.id];
  const reason = (!task.new && task.reason) || answer?.error;
  const lines = answer?.value?.lines ?? (reason ? [reason] : []);
  const picked = isOpen && answer?.value?.blocks.find((block) => block.start === state.choice.value?.block?.start);
  const move = picked && picked.last_move;
  const wait = answer?.error ?? (isExplained(task.id) ? "Looking for fixes…" : "Pick it to look for fixes.");
  return [
    isOpen && task.notes && make("p.notes", {}, task.notes),
    ...lines.map((line) => make("p", {}, prose(sentence(line)))),
    !lines.length && make("p.aside", {}, "Asking why…"),
    move && make("p.aside", {}, sentence(`Moved from ${moment(move.from.start)}: ${withTitles(move.cause)}`)),
    isAtRisk(task) && (answer?.value ? drawFixes(task, answer.value) : make("p.aside", {}, wait)),
  ];
}

/** @param {Task} task */
export function drawButtons({ id, habit, closed, next, state: standing, worked, needed }) {
  const block = [next, ...(state.week?.blocks ?? [])].find((block) => block?.id === state.pick?.block);
  /** @param {string} name @param {string} symbol @param {() => unknown} onclick */
  const button = (name, symbol, onclick) =>
    make("button", { "data-key": `${name} ${id} ${block?.id}`, onclick }, icon(symbol), name);
  // A task whose time has simply been worked has no mark to take back.
  const isMarked = closed || (standing === "done" && !habit && worked < needed);
  return make(
    "div.buttons",
    {},
    standing !== "done" && button(habit ? "Mark next one done" : "Mark done", "done", () => finish(id)),
    isMarked && button("Reopen", "repeat", () => reopen(id)),
    block?.pinned && block.movable && button("Unpin", "pin", () => unpin(id, block.id)),
  );
}
