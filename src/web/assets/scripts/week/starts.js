// The starts that a block could take, as bands of light in each day.

/** @import { Scale } from "./scale.js" */
import { make } from "../common/dom.js";
import { dateOf, minuteOf } from "../common/time.js";
import { openings } from "./moving.js";
import { placed } from "./scale.js";

/** A band for each run of starts at which others slide, or none does. @param {Scale} scale @param {string} date @param {number} slot */
export function drawStarts(scale, date, slot) {
  /** @type {{ from: number, to: number, slides: boolean }[]} */
  const runs = [];
  for (const opening of openings().filter(({ start }) => dateOf(start) === date)) {
    const [from, slides, last] = [minuteOf(opening.start), opening.slides.length > 0, runs.at(-1)];
    if (last?.to === from && last.slides === slides) last.to = from + slot;
    else runs.push({ from, to: from + slot, slides });
  }
  return runs.map((run) => make(`div.starts.${run.slides ? "sliding" : "free"}`, placed(scale, run)));
}
