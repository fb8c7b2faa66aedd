// In a card: how the task stands and why, what would fix it, and what can be done with all of it.

/** @import { Block, Fix, Task, Week } from "../types" */
import { addTime, applyFix, finish, later, remove, reopen } from "../actions.js";
import { button, icon, link, make, own, prose, withLinks } from "../common/dom.js";
import { dateOf, day, dayAndClocks, partOn } from "../common/time.js";
import { sentence } from "../common/words.js";
import { openEditor } from "../dialogs/editing.js";
import { personName } from "../people.js";
import { drawBadge, drawProgress } from "../standing.js";
import { state } from "../state.js";
import { isAtRisk, nameOf, withTitles } from "../tasks.js";
import { showBlock } from "../view.js";
import { choosePlace } from "../week/moving.js";

/** @type {Record<string, ((value: string) => string) | undefined>} */
const FIXES = {
  due: (date) => `Due ${day(date)}`,
  start: (date) => `Start from ${day(date)}`,
  duration: (length) => `Cut to ${length}`,
  split: (sizes) => `Blocks of ${sizes.replace("..", " to ")}`,
  gap: () => "No gap between blocks",
  within: (length) => `Spread over ${length}`,
  max_per_day: (length) => `Up to ${length} a day`,
  max_per_week: (length) => `Up to ${length} a week`,
  times: (times) => (times === "1" ? "Only once" : `Only ${times} times`),
  hours: (hours) => `Work ${hours}`,
  priority: (level) => `Priority ${level}`,
  who: (name) => `Give it to ${personName(name)}`,
};

/** @param {Task} task @param {Fix} fix */
function drawFix(task, fix) {
  const words = FIXES[fix.key]?.(fix.value) ?? `${fix.key} = ${fix.value}`;
  const label = [fix.task !== task.id && [nameOf(fix.task), ": "], words];
  if (fix.elsewhere) return make("p.fix", {}, label, make("span.aside", {}, ": ", own(fix.elsewhere)));
  return make(
    "button.fix",
    { onclick: () => applyFix(task.id, fix), title: `Sets ${fix.key} = "${fix.value}" in the config` },
    icon("arrow"),
    make("span", {}, label),
  );
}

/** @param {Task} task */
function drawFixes(task) {
  const { value, error } = state.why;
  if (!value) return make("p.aside", {}, error ? withTitles(sentence(error)) : "Looking for fixes…");
  if (!value.fixes.length) return make("p.aside", {}, "No change of a single key was found that gets it planned.");
  return make(
    "div.fixes",
    { role: "group", "aria-label": "Fixes" },
    make("p.aside", {}, "Any one of these gets it planned:"),
    value.fixes.map((fix) => drawFix(task, fix)),
  );
}

/** @param {Week} week @param {Task} task */
function buttons(week, task) {
  const { id, habit, closed, worked, needed, origin } = task;
  const isOpen = task.state !== "done";
  // A task whose time has simply been worked has no mark to take back.
  const isMarked = closed || (!isOpen && !habit && worked < needed);
  const today = dateOf(week.now);
  const hasToday = [...week.blocks, task.next].some(
    (block) => block?.task === id && block.outcome === "open" && partOn(block, today) && block.end > week.now,
  );
  return [
    !origin && button("Edit", "edit", () => openEditor(id), { title: "Edit the task (E)" }),
    (isOpen || (origin && !isMarked)) && button(habit ? "End the habit" : "Finish the task", "done", () => finish(id)),
    isMarked && button("Reopen", "repeat", () => reopen(id)),
    !habit && !isMarked && !origin && button("Add 30m", "plus", () => addTime(id, "30m")),
    hasToday && button("Not today", "arrow", () => later(id), { title: "Nothing more of it before tomorrow" }),
    !origin && button("Remove", "bin", () => remove(id), { title: "Takes the task out of the config" }),
  ];
}

/** @param {Task} task */
function drawNext(task) {
  const { next } = task;
  return make(
    "div.buttons",
    {},
    (next || task.state === "unplaced") &&
      make("button.primary", { onclick: () => choosePlace(task.id) }, icon("slide"), "Where can this go?"),
    next && button(dayAndClocks(next), "date", () => showBlock(next), { title: "Show its next block" }),
  );
}

/** What comes late is at the end, so that no button shifts under the pointer. @param {Week} week @param {Task} task @param {Block | undefined} block */
export function drawTask(week, task, block) {
  const lines = state.why.value?.lines ?? (!task.new && task.reason ? [task.reason] : []);
  return make(
    "section",
    { "aria-label": "The whole task" },
    make("h3.name", {}, task.habit ? "The whole habit" : "The whole task", drawBadge(task)),
    drawProgress(task),
    task.origin &&
      make("p.aside.origin", {}, "From ", link(task.origin.link, own(task.origin.place)), ". Edit it there."),
    !block && drawNext(task),
    make("div.buttons", {}, buttons(week, task)),
    task.notes && make("p.notes", { dir: "auto" }, withLinks(task.notes)),
    make(
      "div.reasons",
      {},
      lines.map((line) => make("p", {}, prose(sentence(line)))),
    ),
    (isAtRisk(task) || Boolean(state.why.value?.fixes.length)) && drawFixes(task),
  );
}
