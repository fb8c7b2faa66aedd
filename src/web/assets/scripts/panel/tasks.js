// The list of tasks, with its search. A group shows its first few, and can be folded.

/** @import { Task, Week } from "../types" */
import { tidy } from "../actions.js";
import { hueOf } from "../common/colors.js";
import { button, icon, make, own } from "../common/dom.js";
import { openEditor } from "../dialogs/editing.js";
import { drawBadge, drawProgress } from "../standing.js";
import { state, update } from "../state.js";
import { tasksInView } from "../tasks.js";
import { isPicked, keyOf, toggle } from "../view.js";
import { DONE, GROUPINGS, ORDERS, groupsOf } from "./listing.js";

/** A list of up to so many is shown whole. A longer one shows `FIRST` of each group, and `MORE` with each click. */
const [SHORT, FIRST, MORE] = [25, 6, 25];

/** @param {Task} task */
function drawTask(task) {
  const [pick, isDone] = [{ task: task.id }, task.state === "done"];
  return make(
    "li.task",
    { key: task.id, "--hue": hueOf(task), "data-done": isDone, "data-open": state.pick?.task === task.id },
    make(
      "button.summary",
      { "data-key": keyOf(pick), "aria-expanded": isPicked(pick), onclick: () => toggle(pick) },
      make(
        "span.name",
        {},
        make("i"),
        make("strong", { dir: "auto", title: task.title }, task.title),
        task.habit && icon("repeat"),
        drawBadge(task),
      ),
      !isDone && drawProgress(task),
    ),
  );
}

/** @param {string} name @param {Task[]} tasks @param {number} usual how many it shows unless the user says otherwise */
function drawGroup(name, tasks, usual) {
  const key = `${state.grouping} ${name}`;
  const shown = state.shown.get(key) ?? (name === DONE && !state.search ? 0 : usual);
  const show = (/** @type {number} */ number) => () => update({ shown: new Map(state.shown).set(key, number) });
  const rest = tasks.length - shown;
  return make(
    "section.group",
    { key, "aria-label": name },
    make(
      "h2",
      {},
      make(
        "button.quiet",
        { "aria-expanded": shown > 0, onclick: show(shown ? 0 : usual) },
        icon(shown ? "down" : "on"),
        own(name),
        " ",
        make("span", {}, String(tasks.length)),
      ),
    ),
    name === DONE &&
      !state.search &&
      tasks.some((task) => !task.origin) &&
      button("Archive", "archive", tidy, { title: "Moves them to archive.toml" }),
    make("ul", {}, tasks.slice(0, shown).map(drawTask)),
    shown > 0 &&
      rest > 0 &&
      make("button.quiet.more", { onclick: show(shown + MORE) }, `Show ${Math.min(rest, MORE)} more`),
  );
}

/** @param {string} label @param {"order" | "grouping"} key @param {Record<string, { name: string }>} choices */
const drawChoice = (label, key, choices) =>
  make(
    "label",
    {},
    label,
    make(
      "select",
      { value: state[key], onchange: ({ target }) => update({ [key]: target.value }) },
      Object.entries(choices).map(([value, { name }]) => make("option", { value }, name)),
    ),
  );

/** @param {KeyboardEvent & { target: HTMLElement }} event */
function leaveSearch({ key, target }) {
  if (key === "Escape" && !state.search) target.blur();
  if (key === "Enter") /** @type {HTMLElement | null} */ (document.querySelector(".task button"))?.focus();
}

const drawFinder = () =>
  make(
    "div.finder",
    { role: "search" },
    make("input", {
      id: "search",
      type: "search",
      placeholder: "Search tasks",
      "aria-label": "Search tasks",
      value: state.search,
      oninput: ({ target }) => update({ search: target.value, shown: new Map() }),
      onkeyup: leaveSearch,
    }),
    drawChoice("Sort", "order", ORDERS),
    drawChoice("Group", "grouping", GROUPINGS),
  );

const drawBlank = () =>
  make(
    "div.blank",
    {},
    make("img", { src: "/icon.svg", alt: "", width: 44, height: 44 }),
    make("h2", {}, "No tasks yet"),
    make("p", {}, "Say what needs doing and how long it takes. Slotwise finds the time."),
    button("Add your first task", "plus", () => openEditor(null)),
  );

/** @param {Week} week */
export function drawTasks(week) {
  const tasks = tasksInView(week);
  if (!tasks.length) return drawBlank();
  const groups = groupsOf(tasks);
  const found = groups.reduce((sum, [, group]) => sum + group.length, 0);
  const isAlone = groups.filter(([name]) => name !== DONE).length <= 1;
  return [
    drawFinder(),
    groups.map(([name, group]) => drawGroup(name, group, found <= SHORT || isAlone ? SHORT : FIRST)),
    !found && make("p.lead", {}, "No task has those words."),
  ];
}
