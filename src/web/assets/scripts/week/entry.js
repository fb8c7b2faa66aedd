// One meeting, block or trip in the grid.

/** @import { Entry } from "./scene.js" */
import { choose } from "../actions.js";
import { icon, make } from "../common/dom.js";
import { SHORTEST } from "./lanes.js";
import { state } from "../state.js";
import { clock, clocks, dayAndClocks } from "../common/time.js";

/** So that no mark rests on colour alone. @type {Record<string, string | undefined>} */
const ICONS = {
  pinned: "pin",
  late: "alert",
  done: "done",
  missed: "close",
  slides: "slide",
  moved: "arrow",
  new: "plus",
};

/** @param {Entry & { from: number, to: number, lane?: number, lanes?: number, width?: number }} entry */
export function drawEntry(entry) {
  const { kind, title, place, marks, block } = entry;
  const minutes = Math.max(entry.to - entry.from, SHORTEST);
  const position = {
    "--from": entry.from,
    "--minutes": minutes,
    "--hue": entry.hue,
    "--lane": entry.lane,
    "--lanes": entry.lanes,
    "--width": entry.width,
  };
  if (kind === "trace") return make("div.entry.trace", { ...position, "aria-hidden": true });

  const label = [title, dayAndClocks(entry), place, ...marks].filter(Boolean).join(", ");
  const size = minutes < 25 ? "tiny" : minutes < 45 ? "short" : "tall";
  const icons = marks.flatMap((mark) => ICONS[mark] ?? []).map(icon);
  const note = marks.find((mark) => mark === "late" || mark === "missed") ?? place;
  const content = [
    make("span.title", {}, kind === "travel" && icon("arrow"), ...icons, title),
    kind !== "travel" && make("span.when", {}, size === "tall" ? clocks(entry) : clock(entry.start)),
    minutes >= 75 && note && make("span.when", {}, note),
  ];
  // What began the night before is labelled at its end, which is the part in view.
  const classes = ["entry", kind, size, ...marks, ...(entry.from === 0 && size === "tall" ? ["overnight"] : [])].join(
    ".",
  );
  const lines = Math.max(1, Math.min(3, Math.floor((minutes - (note && minutes >= 75 ? 45 : 28)) / 15)));
  const properties = { ...position, "--lines": lines, title: label, "aria-label": label };
  if (!block) return make(`div.${classes}`, { ...properties, role: "img" }, ...content);

  const pick = { task: block.task, block: block.id, moving: block.movable };
  return make(
    `button.${classes}`,
    {
      ...properties,
      "data-key": `block ${block.id}`,
      "data-movable": block.movable,
      "aria-pressed": state.pick?.block === block.id,
      onclick: () => choose(state.pick?.block === block.id ? null : pick),
    },
    ...content,
  );
}
