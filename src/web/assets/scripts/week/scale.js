// From minutes of the day to pixels and back. A quarter of an hour that holds a short entry is drawn taller, on every
// day, so that each entry can be read and hit.

/** @import { Week } from "../types" */
import { DAY, partOn } from "../common/time.js";
import { takenInView } from "../people.js";
import { state } from "../state.js";
import { daysInView } from "../view.js";
import { SHORTEST } from "./lanes.js";

const QUARTER = 15;
/** Pixels: a target of 24, and the gap between two. */
const LEAST_HEIGHT = 25.5;

/** @typedef {{ y: (minute: number) => number, minute: (y: number) => number }} Scale */

/** Only the stored plan decides it, so that nothing shifts under the pointer. @param {Week} week @returns {Scale} */
export function scaleOf(week) {
  const rates = Array.from({ length: DAY / QUARTER }, () => state.zoom);
  for (const date of daysInView(week)) {
    for (const entry of takenInView(week)) {
      const part = partOn(entry, date);
      if (!part) continue;
      const minutes = Math.max(part.to - part.from, SHORTEST);
      const last = Math.min(Math.ceil((part.from + minutes) / QUARTER), rates.length);
      for (let quarter = Math.floor(part.from / QUARTER); quarter < last; quarter++) {
        rates[quarter] = Math.max(rates[quarter], LEAST_HEIGHT / minutes);
      }
    }
  }
  const tops = [0];
  rates.forEach((rate, quarter) => tops.push(tops[quarter] + rate * QUARTER));
  const within = (/** @type {number} */ quarter) => Math.max(0, Math.min(quarter, rates.length - 1));
  return {
    y(minute) {
      const quarter = within(Math.floor(minute / QUARTER));
      return tops[quarter] + (minute - quarter * QUARTER) * rates[quarter];
    },
    minute(y) {
      const quarter = within(tops.findLastIndex((top) => top <= y));
      return quarter * QUARTER + (y - tops[quarter]) / rates[quarter];
    },
  };
}

/** The CSS variables that place something in its day. @param {Scale} scale @param {{ from: number, to: number }} part */
export const placed = (scale, { from, to }) => ({
  "--top": `${scale.y(from)}px`,
  "--height": `${scale.y(to) - scale.y(from)}px`,
});
