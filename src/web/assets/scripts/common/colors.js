// The colour of each task.

/** @import { Task } from "../types" */

/** Hues in OKLCH. Red is left for what is late. */
const HUES = [265, 180, 310, 90, 230, 145, 345, 50];

/** Of Google's event colours, from lavender to tomato. */
const GOOGLE_HUES = [280, 160, 315, 25, 90, 45, 235, 255, 270, 150, 28];

/** A task's own `color`, or one by its place in the config. @param {Task[]} tasks @returns {(id: string) => number} */
export function hues(tasks) {
  const hue = (/** @type {Task} */ task, /** @type {number} */ index) =>
    task.color ? GOOGLE_HUES[task.color - 1] : HUES[index % HUES.length];
  const known = new Map(tasks.map((task, index) => [task.id, hue(task, index)]));
  return (id) => known.get(id) ?? HUES[0];
}
