// Dragging a block with a mouse or pen. It snaps to the nearest start, and a drop takes that.

/** @import { Pick } from "../state.js" */
import { choose, take } from "../actions.js";
import { byId } from "../common/dom.js";
import { nearest, point } from "./starts.js";
import { state, watch } from "../state.js";
import { DAY, minuteOf } from "../common/time.js";

/** Pixels that tell a drag from a click. */
const SLIP = 6;
/** Minutes from a start within which a block snaps to it. */
const PULL = 45;

/** Where the top of the dragged block is. @type {{ x: number, y: number } | null} */
let held = null;

function snap() {
  if (!held) return;
  const { x, y } = held;
  const days = [...byId("days").querySelectorAll("section")].map((day) => ({ day, box: day.getBoundingClientRect() }));
  const under = days.find(({ box }) => box.left <= x && x < box.right);
  if (!under) return point(undefined);
  const minute = ((y - under.box.top) / under.box.height) * DAY;
  const start = nearest(under.day.dataset.date ?? "", minute)?.start;
  point(start && Math.abs(minuteOf(start) - minute) <= PULL ? start : undefined);
}

/**
 * A start stands for the picked block, whose preview lies beneath it.
 * @param {Element} handle @returns {Pick | null}
 */
function pickOf(handle) {
  if (handle.matches(".start")) return state.pick;
  const block = state.week?.blocks.find(({ id }) => handle.getAttribute("data-key") === `block ${id}`);
  return block ? { task: block.task, block: block.id, moving: true } : null;
}

/** @param {PointerEvent} down */
function grab(down) {
  const handle = down.target instanceof Element && down.target.closest(".start, [data-movable]");
  if (!handle || down.pointerType === "touch" || down.button !== 0 || state.busy) return;
  const [pick, grip] = [pickOf(handle), down.clientY - handle.getBoundingClientRect().top];
  const drag = new AbortController();
  const { signal } = drag;
  const end = () => {
    drag.abort();
    held = null;
    document.body.classList.remove("dragging");
  };
  addEventListener(
    "pointermove",
    (move) => {
      if (!held && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < SLIP) return;
      if (!held) choose(pick);
      held = { x: move.clientX, y: move.clientY - grip };
      document.body.classList.add("dragging");
      snap();
    },
    { signal },
  );
  addEventListener(
    "pointerup",
    () => {
      const start = held && state.pointed?.start;
      end();
      // A block that is put back where it was has not been moved, and so is not pinned.
      if (start && start !== state.choice.value?.block?.start) take(start);
      else point(undefined);
    },
    { signal },
  );
  addEventListener("pointercancel", end, { signal });
}

export function offerDrag() {
  byId("days").addEventListener("pointerdown", grab);
  // The starts may arrive in the middle of a drag.
  watch(["choice"], snap);
}
