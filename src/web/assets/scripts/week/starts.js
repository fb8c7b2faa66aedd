// The starts that the picked block could take: pointing at one previews it, and a click takes it.

/** @import { Opening } from "../types" */
import { take } from "../actions.js";
import { byKey, fill, make } from "../common/dom.js";
import { state, titleOf, update } from "../state.js";
import { clock, dateOf, minuteOf, moment } from "../common/time.js";
import { list } from "../common/words.js";

const options = () => state.choice.value?.options ?? [];

/** @param {Opening} option */
export const effectOf = ({ slides }) =>
  slides.length ? `${list(slides.map(titleOf))} would slide` : "Nothing else moves";

/** @param {string | undefined} start */
export function point(start) {
  if (!state.busy) update({ pointed: options().find((option) => option.start === start) ?? null });
}

/** The start on `date` that is nearest to a minute of the day. @param {string} date @param {number} minute */
export function nearest(date, minute) {
  const distance = (/** @type {Opening} */ option) => Math.abs(minuteOf(option.start) - minute);
  return options()
    .filter((option) => dateOf(option.start) === date)
    .sort((a, b) => distance(a) - distance(b))
    .at(0);
}

/**
 * Up and down go from start to start, and left and right from day to day.
 * @param {KeyboardEvent} event @param {string} start
 */
function step(event, start) {
  const direction = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  const all = direction > 0 ? options() : [...options()].reverse();
  const further = all.slice(all.findIndex((option) => option.start === start) + 1);
  const nextDay = further.find((option) => dateOf(option.start) !== dateOf(start));
  const isVertical = event.key === "ArrowUp" || event.key === "ArrowDown";
  const next = isVertical ? further.at(0) : nextDay && nearest(dateOf(nextDay.start), minuteOf(start));
  if (next) goTo(next.start);
}

/** The start that gets the focus as soon as it is drawn. */
let awaited = "";

/** @param {string} start */
function goTo(start) {
  update({ day: dateOf(start) });
  const button = byKey(`start ${start}`);
  awaited = button ? "" : start;
  button?.focus();
}

/** Where the keyboard enters: at the block's own start, or else at the first. */
function home() {
  const own = options().find((option) => option.start === state.choice.value?.block?.start);
  return (own ?? options().at(0))?.start;
}

/** @param {Opening} option @param {boolean} hasRoomForTime @param {boolean} isStop */
function drawStart(option, hasRoomForTime, isStop) {
  const { start, slides } = option;
  // A finger cannot point, so its first tap does. The second click of a double one was meant for the block beneath.
  let isPreview = false;
  return make(
    "button.start",
    {
      "--from": minuteOf(start),
      "data-key": `start ${start}`,
      "data-slides": slides.length > 0,
      "aria-label": `Start ${moment(start)}. ${effectOf(option)}`,
      tabindex: isStop ? 0 : -1,
      onpointermove: (event) => event.pointerType !== "touch" && !event.buttons && point(start),
      onpointerleave: (event) => event.pointerType !== "touch" && !event.buttons && point(undefined),
      onpointerdown: (event) => (isPreview = event.pointerType === "touch" && state.pointed?.start !== start),
      onfocus: () => point(start),
      onkeydown: (event) => step(event, start),
      onclick: (event) => ((isPreview && event.detail) || event.detail > 1 ? point(start) : take(start)),
    },
    hasRoomForTime && make("span", {}, clock(start)),
  );
}

let entered = state.pick;

/** Once for each pick: the keyboard goes to the starts, and a task with no block to look at shows its first. */
function enter() {
  const first = home();
  if (!first || entered === state.pick) return;
  entered = state.pick;
  if (document.activeElement?.matches(":focus-visible")) return goTo(first);
  if (state.pick?.block) return;
  update({ day: dateOf(first) });
  byKey(`start ${first}`)?.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLElement[]} layers one for each day of the week */
export function drawStarts(layers) {
  const { week } = state;
  if (!week) return;
  const shown = options().filter((option) => week.days.includes(dateOf(option.start)));
  const first = home();
  const stop = shown.find((option) => option.start === first) ?? shown.at(0);
  layers.forEach((layer, index) => {
    const own = shown.filter((option) => dateOf(option.start) === week.days[index]);
    layer.style.setProperty("--minutes", String(Math.min(week.slot, 60)));
    fill(layer, ...own.map((option) => drawStart(option, week.slot >= 60, option === stop)));
  });
  if (awaited && shown.some((option) => option.start === awaited)) goTo(awaited);
  enter();
}
