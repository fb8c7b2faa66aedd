// One meeting, block or leg in the grid. A click on it only opens its card.

/** @import { Properties } from "../common/dom.js" */
/** @import { Block } from "../types" */
/** @import { Scale } from "./scale.js" */
/** @import { Entry } from "./scene.js" */
import { icon, make, unseen } from "../common/dom.js";
import { DAY, clock, clocks, day, dayAndClocks, minuteOf } from "../common/time.js";
import { openEditor } from "../dialogs/editing.js";
import { whose } from "../people.js";
import { state } from "../state.js";
import { taskOf } from "../tasks.js";
import { hasStarted, isPicked, keyOf, toggle } from "../view.js";
import { dragBlock, dragEdge, dragInVain } from "./drag.js";
import { SHORTEST } from "./lanes.js";
import { placed } from "./scale.js";

/** @typedef {Entry & { from: number, to: number, lane?: number, lanes?: number, width?: number }} Part What one day has of it. */

/** So that no mark rests on colour alone. @type {Record<string, string | undefined>} */
const ICONS = {
  pinned: "pin",
  late: "alert",
  done: "done",
  missed: "close",
  slides: "slide",
  moved: "arrow",
  new: "plus",
  refused: "barred",
};
/** Pixels. */
const [LINE, TALL] = [15, 38];

/** @param {Block} block */
export function whyItStays(block) {
  if (!taskOf(block.task)) return "its task has left the config or its source, so that block stays as it is";
  return hasStarted(block) ? "that block has started, so it stays where it is" : "that block is ticked, so it stays";
}

/** Of one that can be picked. @param {Entry} entry @returns {Properties | undefined} */
export function handlers({ block, meeting }) {
  const pick = block ? { task: block.task, block: block.id } : meeting && { meeting };
  if (!pick) return;
  const why = block ? whyItStays(block) : "a meeting is moved in its own calendar";
  return {
    key: keyOf(pick),
    "data-key": keyOf(pick),
    "data-movable": block?.movable,
    "data-kin": Boolean(block) && (state.pick?.task === block?.task || state.moving?.block === block?.id),
    "aria-expanded": isPicked(pick),
    onclick: () => toggle(pick),
    ondblclick: () => block && taskOf(block.task) && openEditor(block.task),
    onpointerdown: (down) => (block?.movable ? dragBlock(down, block) : dragInVain(down, why)),
  };
}

/** @param {Scale} scale @param {Part} part */
export function drawEntry(scale, part) {
  const { kind, title, place, marks, block, from } = part;
  const to = Math.min(Math.max(part.to, from + SHORTEST), DAY);
  const height = scale.y(to) - scale.y(from);
  const position = {
    ...placed(scale, { from: Math.min(from, DAY - SHORTEST), to }),
    "--hue": part.hue,
    "--lane": part.lane,
    "--lanes": part.lanes,
    "--width": part.width,
  };
  if (kind === "trace") return make("div.entry.trace", position);

  const isTall = height >= TALL;
  const isShared = (part.who?.length ?? 0) > 1;
  const note = height >= 70 && place;
  const hasEnd = part.to < DAY || minuteOf(part.end) === 0;
  const canBeResized = block && hasEnd && taskOf(block.task) && (block.movable || hasStarted(block));
  const content = [
    make(
      "span.title",
      { dir: "auto" },
      kind === "travel" && icon("arrow"),
      isShared && icon("people"),
      marks.flatMap((mark) => ICONS[mark] ?? []).map(icon),
      title,
    ),
    unseen(`, ${day(part.start)} `),
    make("span.when", {}, clock(part.start), make(isTall ? "span" : "span.unseen", {}, clocks(part).slice(5))),
    kind === "block" && isShared && unseen(`, ${whose(part)}`),
    marks.length > 0 && unseen(`, ${marks.join(", ")}`),
    note && make("span.place", { dir: "auto" }, note),
    canBeResized && make("span.edge", { onpointerdown: (down) => dragEdge(down, block) }),
  ];
  // What began the night before is labelled at its end, which is the part in view.
  const classes = ["entry", kind, isTall ? "tall" : "short", ...marks, ...(from === 0 && isTall ? ["overnight"] : [])];
  const lines = Math.max(1, Math.min(3, Math.floor((height - (note ? 38 : 23)) / LINE)));
  const tip = [title, dayAndClocks(part), kind === "block" && whose(part), place, ...marks].filter(Boolean).join(", ");
  const pickable = handlers(part);
  const properties = { ...position, "--lines": lines, title: tip, ...pickable };
  return make(`${pickable ? "button" : "div"}.${classes.join(".")}`, properties, ...content);
}
