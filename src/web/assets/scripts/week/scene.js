// What the grid shows: the stored week, with another plan or a pointed-at start laid over it.

/** @import { Block, Opening, Placement, Plan, Span, Week } from "../types" */
import { hues } from "../common/colors.js";
import { otherPlan, state } from "../state.js";
import { isAfter } from "../common/time.js";

/**
 * A trace is the outline of where a block was.
 * @typedef {object} Looks
 * @property {"meeting" | "travel" | "block" | "trace"} kind
 * @property {string} title
 * @property {string} [place]
 * @property {number} [hue]
 * @property {string[]} marks such as "pinned", "late" and "done"
 * @property {Block} [block] if it can be picked
 * @typedef {Span & Looks} Entry
 */

/** @typedef {Placement & { mark?: string, stored?: Block }} Shown */

/** @param {Placement} block @param {string} task @param {Span | null} span */
const isAt = (block, task, span) => block.task === task && block.start === span?.start;

/** @param {Week} week @param {Plan} plan @returns {Shown[]} */
function planned(week, plan) {
  const over = week.blocks.filter((block) => !block.movable && !plan.blocks.some((it) => isAt(it, block.task, block)));
  const marked = plan.blocks.map((block) => {
    const change = plan.changes.find(({ task, to }) => isAt(block, task, to));
    const hasMoved = change?.from?.start !== block.start || change.from.end !== block.end;
    return { ...block, mark: change && hasMoved ? (change.from ? "moved" : "new") : undefined };
  });
  const gone = plan.changes.flatMap(({ task, from }) => (from ? { ...from, task, pinned: false, mark: "trace" } : []));
  return [...over.map((block) => ({ ...block, stored: block })), ...marked, ...gone];
}

/** @param {Shown[]} blocks @param {string} task @param {Opening} opening @returns {Shown[]} */
function slid(blocks, task, opening) {
  const leaves = (/** @type {Shown} */ block) =>
    block.stored?.id === state.pick?.block || opening.moves.some((move) => isAt(block, move.task, move.from));
  return [
    ...blocks.map((block) => (leaves(block) ? { ...block, mark: "trace" } : block)),
    ...opening.moves.map((move) => ({ ...move.to, task: move.task, pinned: false, mark: "slides" })),
    { start: opening.start, end: opening.end, task, pinned: true, mark: "placed" },
  ];
}

/** @param {Week} week @returns {Entry[]} */
export function scene(week) {
  const [{ pick, pointed }, plan] = [state, otherPlan()];
  const [tasks, hueOf] = [new Map(week.tasks.map((task) => [task.id, task])), hues(week.tasks)];
  let blocks = plan ? planned(week, plan) : week.blocks.map((block) => ({ ...block, stored: block }));
  if (pick && pointed) blocks = slid(blocks, pick.task, pointed);

  /** @param {Shown} shown @returns {Entry} */
  function block({ start, end, task: id, pinned, place, mark, stored }) {
    const [task, outcome] = [tasks.get(id), stored?.outcome ?? "open"];
    const looks = { start, end, place, title: task?.title ?? stored?.title ?? id, hue: hueOf(id) };
    if (mark === "trace") return { ...looks, kind: "trace", marks: [] };
    const marks = [
      pinned && outcome === "open" && "pinned",
      (task?.habit ? stored?.carried : task?.due && isAfter(end, task.due)) && "late",
      outcome !== "open" && (outcome === "missed" ? "missed" : "done"),
      mark,
    ];
    return {
      ...looks,
      kind: "block",
      marks: marks.flatMap((it) => it || []),
      block: task && !plan ? stored : undefined,
    };
  }

  /** @type {Entry[]} */
  const meetings = week.meetings.map(({ start, end, title, location }) => ({
    start,
    end,
    kind: "meeting",
    title: title.trim() || "Busy",
    place: location,
    marks: [],
  }));
  // Trips belong to the stored plan.
  const trips = plan?.changes.length || pointed ? [] : week.travel;
  /** @type {Entry[]} */
  const travel = trips.map(({ start, end, to }) => ({ start, end, kind: "travel", title: `To ${to}`, marks: [] }));
  return [...meetings, ...travel, ...blocks.map(block)];
}
