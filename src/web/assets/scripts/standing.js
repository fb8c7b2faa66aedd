// How a task stands, at a glance.

/** @import { Task } from "./types" */
import { icon, make } from "./common/dom.js";
import { deadline, length } from "./common/time.js";
import { capital } from "./common/words.js";
import { doersOf, teamName } from "./people.js";
import { isAtRisk, namesOf } from "./tasks.js";

/** @param {Task} task */
export function drawBadge(task) {
  if (task.state === "done") return make("span.badge", {}, icon("done"), "Done");
  if (task.new) return make("span.badge", {}, "Not planned yet");
  if (isAtRisk(task)) return make("span.badge.bad", {}, icon("alert"), task.state === "late" ? "Late" : "Left out");
  if (task.tight) return make("span.badge.tight", { title: "On time, but inside its margin" }, "Tight");
  return task.priority !== "normal" && make("span.badge", { title: "Priority" }, capital(task.priority));
}

/** The minutes of a long slack would only flicker. @param {number} slack */
function roomIn(slack) {
  if (slack <= 0) return slack ? `${length(-slack)} short` : "no slack";
  return `${length(slack < 180 ? slack : slack - (slack % 60))} slack`;
}

/** @param {Task} task */
export function drawProgress(task) {
  const { needed, worked, planned, due } = task;
  // Free time that goes to other tasks counts as slack, and is no comfort to a task that is late.
  const slack = isAtRisk(task) && (task.slack ?? 0) >= 0 ? null : task.slack;
  const whole = Math.max(needed, worked + planned, 1);
  const people = doersOf(task).who;
  const room = slack !== null && roomIn(slack);
  const work = worked ? `${length(worked)} of ${length(whole)}` : length(whole);
  return [
    make(
      "span.facts",
      {},
      make(
        "span",
        {},
        [people && teamName(people, task.one_of ? "disjunction" : "conjunction"), work, due && `due ${deadline(due)}`]
          .filter(Boolean)
          .join(" · "),
      ),
      room && make("span", { title: "Free time in its hours before it is due, less the work that is left" }, room),
    ),
    make("span.progress", {
      title: `${length(worked)} worked and ${length(planned)} planned, of ${length(whole)}`,
      "--worked": worked / whole,
      "--planned": planned / whole,
    }),
    task.waits_for.length > 0 &&
      make("span.waits", {}, icon("wait"), make("span", {}, "Waits for ", namesOf(task.waits_for))),
  ];
}
