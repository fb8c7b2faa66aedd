// Choosing a place for a block. A ghost shows it, and only `confirm` or a drop writes.

/** @import { Moving } from "../state.js" */
/** @import { Opening, Span } from "../types" */
import { move } from "../actions.js";
import { byId } from "../common/dom.js";
import { dateOf, isSameTime, minuteOf, minutesFrom, minutesIn, timeAt } from "../common/time.js";
import { whoShows } from "../people.js";
import { onceDrawn, state, update, watch } from "../state.js";
import { blockOf, taskOf } from "../tasks.js";

/** Minutes from a possible start within which the ghost snaps to it. */
const PULL = 15;

export const openings = () => state.options.value?.options ?? [];

/** @returns {Opening | undefined} */
export function openingAtGhost() {
  const start = state.moving?.ghost?.start;
  const all = start ? openings().filter((opening) => isSameTime(opening.start, start)) : [];
  // When the clocks go back, they show one time twice.
  return all.find((opening) => opening.start === start) ?? all[0];
}

/** Where the block is now. @returns {Span | undefined} */
const home = () => state.options.value?.block ?? blockOf(state.moving?.block);

/** Says whose time is being looked for. */
export const movers = () => blockOf(state.moving?.block) ?? (state.moving && taskOf(state.moving.task));

/** A block that is put where it is has not been moved. */
export function isGhostAtHome() {
  const [ghost, own] = [state.moving?.ghost, home()];
  return Boolean(ghost && own && isSameTime(ghost.start, own.start));
}

/** @param {Partial<Moving>} changes */
function change(changes) {
  const moving = state.moving && { ...state.moving, ...changes };
  if (JSON.stringify(moving) !== JSON.stringify(state.moving)) update({ moving });
}

/** With no block, the task's next or first. @param {string} task @param {string} [block] */
export function choosePlace(task, block) {
  const own = blockOf(block) ?? taskOf(task)?.next;
  const moving = { task, block: own?.id ?? null, ghost: null };
  update({
    moving: { ...moving, phase: "choosing" },
    pick: null,
    who: whoShows(own),
    day: own ? dateOf(own.start) : state.day,
  });
  onceDrawn(() => byId("guide")?.focus());
}

/** Puts the ghost on the grid near that minute of `date`, which may lie outside the day. @param {string} date @param {number} minute */
export function aim(date, minute) {
  const own = home() ?? openings()[0];
  if (!state.week || !own) return;
  const { slot } = state.week;
  const from = Math.round(minute / slot) * slot;
  const distance = (/** @type {Span} */ span) => Math.abs(minutesFrom(date, span.start) - minute);
  const isNear = (/** @type {Span} */ span) => distance(span) <= Math.max(PULL, slot / 2);
  const [near] = openings()
    .filter(isNear)
    .sort((a, b) => distance(a) - distance(b));
  const { start, end } = near ?? { start: timeAt(date, from), end: timeAt(date, from + minutesIn(own)) };
  change({ ghost: { start, end } });
}

export const hideGhost = () => change({ ghost: null });

/** @param {Opening | undefined} opening */
function visit(opening) {
  if (!opening) return;
  change({ ghost: { start: opening.start, end: opening.end } });
  update({ day: dateOf(opening.start) });
}

/** The openings on one side of the ghost, the nearest first. @param {number} direction */
function beyond(direction) {
  const from = (state.moving?.ghost ?? home())?.start.slice(0, 16) ?? "";
  if (direction > 0) return openings().filter(({ start }) => start.slice(0, 16) > from);
  return openings()
    .filter(({ start }) => start.slice(0, 16) < from)
    .reverse();
}

/** To the next possible start. @param {number} direction */
export const step = (direction) => visit(beyond(direction)[0]);

/** To the next day that has one, near the same time. @param {number} direction */
export function stepDay(direction) {
  const from = (state.moving?.ghost ?? home())?.start;
  const others = beyond(direction).filter(({ start }) => !from || dateOf(start) !== dateOf(from));
  const ofDay = others.filter(({ start }) => dateOf(start) === dateOf(others[0].start));
  const distance = (/** @type {Opening} */ { start }) => Math.abs(minuteOf(start) - (from ? minuteOf(from) : 0));
  visit(ofDay.sort((a, b) => distance(a) - distance(b))[0]);
}

/** Moves the block to the ghost, if that is a possible start. */
export function confirm() {
  const [{ moving }, opening] = [state, openingAtGhost()];
  if (moving && opening && !isGhostAtHome()) move(moving.task, moving.block, opening, false);
}

export function pinAnyway() {
  const { moving } = state;
  if (moving?.ghost) move(moving.task, moving.block, moving.ghost, true);
}

/** Where that cannot be done, the ghost stays and the guide says why. */
export function drop() {
  const { moving, options } = state;
  if (!moving) return;
  if (!moving.ghost || isGhostAtHome()) return update({ moving: null });
  if (openingAtGhost()) return confirm();
  change({ phase: options.value || options.error ? "choosing" : "dropped" });
}

function onOptions() {
  const { moving, options } = state;
  if (!moving || !(options.value || options.error)) return;
  // What would slide was not shown before the drop, so that takes a second word.
  if (moving.phase === "dropped" && openingAtGhost()?.slides.length === 0) confirm();
  else if (moving.phase === "dropped") change({ phase: "choosing" });
  else if (!moving.block && !moving.ghost) visit(openings()[0]);
}

export const followOptions = () => watch(["options"], onOptions);
