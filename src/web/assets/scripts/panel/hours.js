// The hours worked, planned and short in the week or month in view, as bars.

/** @import { Child } from "../common/dom.js" */
/** @import { Amounts, Hours, TaskHours } from "../types" */
import { hueOf } from "../common/colors.js";
import { make, prose, switcher } from "../common/dom.js";
import { length, range } from "../common/time.js";
import { capital, count, sentence } from "../common/words.js";
import { state, update } from "../state.js";
import { taskOf } from "../tasks.js";
import { NO_PROJECT } from "./listing.js";

const KINDS = /** @type {const} */ (["worked", "planned", "short"]);
/** Under each project, and where there are none. The rest are summed. */
const [MOST_OF_PROJECT, MOST] = [3, 15];

/** @param {Amounts} amounts */
const all = ({ worked, planned, short }) => worked + planned + short;

/** @param {number} hours */
const time = (hours) => length(Math.round(hours * 60));

/** @param {Amounts[]} list @returns {Amounts} */
function sum(list) {
  const [worked, planned, short] = KINDS.map((kind) => list.reduce((total, it) => total + it[kind], 0));
  return { worked, planned, short };
}

/** @param {string} name @param {Amounts} amounts @param {number} longest @param {number} hue @param {Child} [parts] */
function drawRow(name, amounts, longest, hue, parts) {
  const kinds = KINDS.filter((kind) => amounts[kind] > 0);
  const words = kinds.map((kind) => `${time(amounts[kind])} ${kind}`).join(", ");
  return make(
    "li",
    { "--hue": hue },
    make("span.name", {}, make("strong", { dir: "auto", title: name }, name), make("span", {}, time(all(amounts)))),
    make(
      "span.bars",
      { role: "img", "aria-label": words, title: words },
      kinds.map((kind) => make(`span.${kind}`, { "--share": amounts[kind] / longest })),
    ),
    parts && make("ul", {}, parts),
  );
}

/** @param {TaskHours[]} tasks @param {number} most @param {number} [longest] */
function drawTasks(tasks, most, longest) {
  const shown = tasks.length > most + 1 ? tasks.slice(0, most) : tasks;
  const rest = tasks.slice(shown.length);
  const scale = longest ?? Math.max(...shown.map(all), all(sum(rest)));
  const hue = (/** @type {TaskHours} */ task) => hueOf(taskOf(task.id) ?? task);
  return [
    shown.map((task) => drawRow(task.title, task, scale, hue(task))),
    rest.length > 0 && drawRow(count(rest.length, "more task"), sum(rest), scale, hue(rest[0])),
  ];
}

/** @param {Hours} hours */
function drawChart({ tasks, projects }) {
  if (!projects.length) return drawTasks(tasks, MOST);
  const groups = [...Map.groupBy(tasks, (task) => task.project)];
  const longest = Math.max(...groups.map(([, own]) => all(sum(own))));
  return groups.map(([project, own]) => {
    const name = project ?? NO_PROJECT;
    return drawRow(name, sum(own), longest, hueOf({ id: name }), drawTasks(own, MOST_OF_PROJECT, longest));
  });
}

export function drawHours() {
  const { value, error } = state.hours;
  const figure = (/** @type {Hours} */ { total }, /** @type {keyof Amounts} */ kind) =>
    make("li", {}, make("strong", {}, time(total[kind])), make("span", {}, make(`i.${kind}`), capital(kind)));
  return [
    make(
      "div.outcome",
      {},
      make("h2", {}, value ? range(value.from, value.to) : "Hours"),
      switcher("Period", { week: "Week", month: "Month" }, state.period, (period) => update({ period })),
    ),
    value &&
      make(
        "ul.totals",
        {},
        KINDS.map((kind) => figure(value, kind)),
      ),
    value?.tasks.length
      ? make("ul.chart", { "aria-label": "Hours by task" }, drawChart(value))
      : make("p.lead", {}, error ? prose(sentence(error)) : value ? "These days have no blocks." : "Counting…"),
  ];
}
