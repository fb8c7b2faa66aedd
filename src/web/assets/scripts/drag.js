// Dragging a block with a mouse or pen. It snaps to the nearest start, and a drop takes that.

/** @import { Pick } from "./state.js" */
import { choose, take } from "./actions.js";
import { byId } from "./dom.js";
import { nearest, point } from "./starts.js";
import { state, watch } from "./state.js";
import { DAY, minuteOf } from "./time.js";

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

// The starts may arrive in the middle of a drag.
watch(["choice"], snap);

/** @param {PointerEvent & { currentTarget: HTMLElement }} down @param {Pick} pick */
export function grab(down, pick) {
  if (down.pointerType === "touch" || down.button !== 0 || state.busy) return;
  const grip = down.clientY - down.currentTarget.getBoundingClientRect().top;
  const drag = new AbortController();
  const { signal } = drag;
  const end = () => {
    drag.abort();
    held = null;
    document.body.classList.remove("dragging");
  };
  addEventListener("pointermove", (move) => {
    if (!held && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < SLIP) return;
    if (!held) choose(pick);
    held = { x: move.clientX, y: move.clientY - grip };
    document.body.classList.add("dragging");
    snap();
  }, { signal });
  addEventListener("pointerup", () => {
    const start = held && state.pointed?.start;
    end();
    // A block that is put back where it was has not been moved, and so is not pinned.
    if (start && start !== state.choice.value?.block?.start) take(start);
    else point(undefined);
  }, { signal });
  addEventListener("pointercancel", end, { signal });
}
