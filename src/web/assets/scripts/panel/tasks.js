// The list of tasks, with the progress and slack of each.

/** @import { Task, Week } from "../types" */
import { chooseTask } from "../actions.js";
import { openForm } from "./add.js";
import { hues } from "../common/colors.js";
import { drawButtons, drawReasons } from "./detail.js";
import { icon, make } from "../common/dom.js";
import { isAtRisk, isWaiting, state, titleOf } from "../state.js";
import { deadline, length } from "../common/time.js";
import { capital, list } from "../common/words.js";

/** @param {Task} task */
function badge(task) {
  if (task.state === "done") return make("span.badge", {}, icon("done"), "Done");
  if (task.new) return make("span.badge", {}, "Not planned yet");
  if (isAtRisk(task)) return make("span.badge.bad", {}, icon("alert"), task.state === "late" ? "Late" : "Left out");
  if (task.tight) return make("span.badge.tight", { title: "On time, but inside its margin" }, "Tight");
  return task.priority !== "normal" && make("span.badge", { title: "Priority" }, capital(task.priority));
}

/** @param {Task} task */
function progress(task) {
  const { needed, worked, planned, due } = task;
  // Free time that goes to other tasks counts as slack, and is no comfort to a task that is late.
  const slack = isAtRisk(task) && (task.slack ?? 0) >= 0 ? null : task.slack;
  const whole = Math.max(needed, worked + planned, 1);
  const room =
    slack !== null && (slack > 0 ? `${length(slack)} slack` : slack < 0 ? `${length(-slack)} short` : "no slack");
  const work = worked ? `${length(worked)} of ${length(whole)}` : length(whole);
  const label = `${length(worked)} worked and ${length(planned)} planned, of ${length(whole)}`;
  return [
    make(
      "span.facts",
      {},
      make("span", {}, [work, due && `due ${deadline(due)}`].filter(Boolean).join(" · ")),
      room && make("span", { title: "Free time in its hours before it is due, less the work that is left" }, room),
    ),
    make("span.progress", {
      role: "img",
      "aria-label": label,
      title: label,
      "--worked": worked / whole,
      "--planned": planned / whole,
    }),
  ];
}

/** @param {Task} task @param {number} hue */
function drawTask(task, hue) {
  const [isOpen, isDone] = [state.pick?.task === task.id, task.state === "done"];
  const summary = { "data-key": `task ${task.id}`, "aria-expanded": isOpen, onclick: () => chooseTask(task.id) };
  return make(
    "article.task",
    { "--hue": hue, "data-open": isOpen, "data-done": isDone, "aria-label": task.title },
    make(
      "button.summary",
      summary,
      make("span.name", {}, make("i"), make("strong", {}, task.title, task.habit && icon("repeat")), badge(task)),
      ...(isDone ? [] : progress(task)),
      !isDone &&
        task.waits_for.length > 0 &&
        make("span.waits", {}, icon("wait"), `Waits for ${list(task.waits_for.map(titleOf))}`),
    ),
    (isOpen || isAtRisk(task)) && make("div.detail", {}, ...drawReasons(task), isOpen && drawButtons(task)),
  );
}

/** @param {Week} week */
export function drawTasks({ tasks }) {
  if (!tasks.length) {
    return [
      make(
        "div.blank",
        {},
        make("img", { src: "/icon.svg", alt: "", width: 44, height: 44 }),
        make("h2", {}, "No tasks yet"),
        make("p", {}, "Say what needs doing and how long it takes. Slotwise finds the time."),
        make("button", { onclick: openForm }, icon("plus"), "Add your first task"),
      ),
    ];
  }
  const hueOf = hues(tasks);
  const groups = {
    "At risk": tasks.filter(isAtRisk),
    Tight: tasks.filter((task) => task.tight),
    Planned: tasks.filter((task) => !isAtRisk(task) && !task.tight && !isWaiting(task) && task.state !== "done"),
    "Waiting for time": tasks.filter(isWaiting),
    Done: tasks.filter((task) => task.state === "done"),
  };
  return Object.entries(groups).flatMap(([name, group]) =>
    group.length ? [make("h2.group", {}, name), ...group.map((task) => drawTask(task, hueOf(task.id)))] : [],
  );
}
