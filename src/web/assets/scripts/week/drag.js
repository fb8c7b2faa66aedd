// Dragging a block, or its lower edge, with a mouse or a pen. It is always the one under the pointer.

/** @import { Block } from "../types" */
import { refuse, resize } from "../actions.js";
import { byId } from "../common/dom.js";
import { DAY, isSameTime, minutesFrom, timeAt } from "../common/time.js";
import { state, update, watch } from "../state.js";
import { aim, drop, hideGhost } from "./moving.js";
import { scaleOf } from "./scale.js";

/** Pixels that tell a drag from a click, and those from the grid's rim within which it scrolls. */
const [SLIP, RIM] = [5, 24];

/** @typedef {{ date: string, minute: number }} Point */
/** @typedef {{ begin: () => void, follow: (point: Point | null) => void, end: () => void, cancel: () => void }} Gesture */

/** What lies under the pointer, if that is a day. @param {MouseEvent} event @returns {Point | null} */
export function pointAt({ clientX: x, clientY: y }) {
  const view = byId("scroller")?.getBoundingClientRect();
  if (!state.week || !view || y < view.top || y > view.bottom) return null;
  for (const day of document.querySelectorAll("section.day")) {
    const { left, right, top } = day.getBoundingClientRect();
    const minute = Math.max(0, Math.min(scaleOf(state.week).minute(y - top), DAY - 1));
    if (left <= x && x < right) return { date: day.getAttribute("data-date") ?? "", minute };
  }
  return null;
}

/** Follows the drag that is under way once more. @type {(() => void) | null} */
let again = null;
export const isDragging = () => again !== null;
// The possible starts may arrive in the middle of a drag.
watch(["options"], () => again?.());

/** @param {number} y */
function scrollNearRim(y) {
  const [scroller, heads] = [byId("scroller"), byId("heads")];
  if (!scroller || !heads) return;
  const [top, bottom] = [heads.getBoundingClientRect().bottom, scroller.getBoundingClientRect().bottom];
  scroller.scrollBy(0, y < top + RIM / 2 ? -10 : y > bottom - RIM ? 10 : 0);
}

/** @param {PointerEvent} down @param {Gesture} gesture */
function track(down, gesture) {
  if (down.pointerType === "touch" || down.button !== 0) return;
  const [drag, quiet] = [new AbortController(), new AbortController()];
  const { signal } = drag;
  let [last, timer] = [down, 0];
  const stop = (/** @type {() => void} */ conclude) => {
    drag.abort();
    clearInterval(timer);
    document.body.classList.remove("dragging");
    if (again) conclude();
    again = null;
  };
  const onmove = (/** @type {PointerEvent} */ move) => {
    last = move;
    if (!again && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < SLIP) return;
    if (!again) {
      again = () => gesture.follow(pointAt(last));
      timer = setInterval(() => scrollNearRim(last.clientY), 30);
      document.body.classList.add("dragging");
      // Letting go is no click.
      addEventListener("click", (click) => click.stopPropagation(), { capture: true, signal: quiet.signal });
      gesture.begin();
    }
    again();
  };
  addEventListener("pointermove", onmove, { signal });
  addEventListener("scroll", () => again?.(), { capture: true, signal });
  addEventListener("pointerup", () => stop(gesture.end), { signal });
  addEventListener("pointercancel", () => stop(gesture.cancel), { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && stop(gesture.cancel), { signal });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => setTimeout(() => quiet.abort()), { signal: quiet.signal });
  }
}

/** @param {PointerEvent} down @param {Block} block */
export function dragBlock(down, block) {
  const held = pointAt(down);
  if (!held) return;
  // It may be held by the part that lies in the next day.
  const grip = held.minute - minutesFrom(held.date, block.start);
  const moving = { task: block.task, block: block.id, ghost: null };
  track(down, {
    begin: () => update({ moving: { ...moving, phase: "dragging" }, pick: null }),
    follow: (point) => (point ? aim(point.date, point.minute - grip) : hideGhost()),
    end: drop,
    cancel: () => update({ moving: null }),
  });
}

/** For what stays where it is. @param {PointerEvent} down @param {string} why */
export function dragInVain(down, why) {
  const nothing = () => {};
  track(down, { begin: () => refuse(why), follow: nothing, end: nothing, cancel: nothing });
}

/** @param {PointerEvent} down @param {Block} block */
export function dragEdge(down, block) {
  down.stopPropagation();
  const [held, slot] = [pointAt(down), state.week?.slot];
  if (!held || !slot) return;
  let end = block.end;
  function cancel() {
    end = block.end;
    update({ sketch: null });
  }
  track(down, {
    begin: () => update({ pick: null, moving: null }),
    follow(point) {
      if (!point) return cancel();
      // A hand that strays sideways means no other day.
      const minute = Math.max(Math.round(point.minute / slot) * slot, minutesFrom(held.date, block.start) + slot);
      end = timeAt(held.date, minute);
      if (end !== state.sketch?.span.end) update({ sketch: { block: block.id, span: { start: block.start, end } } });
    },
    end: () => (isSameTime(end, block.end) ? cancel() : resize(block, end)),
    cancel,
  });
}
