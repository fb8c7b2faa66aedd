// What the grid shows: the stored week, with another plan or a ghost laid over it.

/** @import { Block, Change, Meeting, Placement, Span, Team, Week } from "../types" */
import { isAfter } from "../common/time.js";
import { isInView } from "../people.js";
import { state } from "../state.js";
import { hueFor, taskOf } from "../tasks.js";
import { isGhostAtHome, movers, openingAtGhost } from "./moving.js";

/**
 * A trace is the outline of where a block was, and a ghost shows where it would be.
 * @typedef {object} Looks
 * @property {"meeting" | "travel" | "block" | "trace" | "ghost"} kind
 * @property {string} title
 * @property {string | null} [place]
 * @property {Team | null} [who]
 * @property {number} [hue]
 * @property {string[]} marks such as "pinned", "late" and "done"
 * @property {Block} [block] if it can be picked
 * @property {Meeting} [meeting]
 * @typedef {Span & Looks} Entry
 */

/** @typedef {Placement & { mark?: string, stored?: Block }} Shown */
/** @typedef {{ blocks?: Placement[] | null, changes: Change[] }} Plan */

/** Whether the plan that is looked at in the history is an earlier one. */
export const isLookingBack = () =>
  state.tab === "history" && state.revision.value?.number !== state.history.value?.[0]?.number;

/** The plan that the grid shows in place of the stored one. @returns {Plan | undefined} */
function otherPlan() {
  if (state.tab === "replan") return state.replan.value;
  return isLookingBack() ? state.revision.value : undefined;
}

/** @param {Placement} block @param {string} task @param {Span | null} span */
const isAt = (block, task, span) => block.task === task && block.start === span?.start;

/** @param {Week} week @param {Plan} plan @returns {Shown[]} */
function planned(week, { blocks, changes }) {
  const over = week.blocks.filter((block) => !block.movable && !blocks?.some((it) => isAt(it, block.task, block)));
  const marked = (blocks ?? []).map((block) => {
    const change = changes.find(({ task, to }) => isAt(block, task, to));
    const hasMoved = change?.from?.start !== block.start || change.from.end !== block.end || change.taken_from;
    return { ...block, mark: change && hasMoved ? (change.from ? "moved" : "new") : undefined };
  });
  const gone = changes.flatMap(({ task, from, who, taken_from }) =>
    from ? { ...from, task, who: taken_from ?? who, pinned: false, mark: "trace" } : [],
  );
  return [...over.map((block) => ({ ...block, stored: block })), ...marked, ...gone];
}

/** @param {Week} week @returns {Shown[]} */
function stored(week) {
  const { sketch, moving } = state;
  const moves = openingAtGhost()?.moves ?? [];
  const show = (/** @type {Block} */ block) => {
    if (block.id === sketch?.block) return { ...block, ...sketch.span, stored: block, mark: "sketched" };
    const isLeft = block.id === moving?.block && moving.ghost && !isGhostAtHome();
    const leaves = isLeft || moves.some((move) => isAt(block, move.task, move.from));
    return { ...block, stored: block, mark: leaves ? "trace" : undefined };
  };
  return [
    ...week.blocks.map(show),
    ...moves.map(({ task, to, who }) => ({ ...to, task, who, pinned: false, mark: "slides" })),
  ];
}

/** @param {Shown} shown @param {boolean} canBePicked @returns {Entry} */
function blockEntry({ start, end, task: id, pinned, place, who, mark, stored }, canBePicked) {
  const [task, outcome] = [taskOf(id), stored?.outcome ?? "open"];
  const looks = { start, end, place, who, title: task?.title ?? stored?.title ?? id, hue: hueFor(id) };
  if (mark === "trace") return { ...looks, kind: "trace", marks: [] };
  const marks = [
    pinned && outcome === "open" && "pinned",
    (task?.habit ? stored?.carried : task?.due && isAfter(end, task.due)) && "late",
    outcome !== "open" && (outcome === "missed" ? "missed" : "done"),
    mark,
  ];
  return { ...looks, kind: "block", marks: marks.flatMap((it) => it || []), block: canBePicked ? stored : undefined };
}

/** @param {Meeting} meeting @returns {Entry} */
function meetingEntry(meeting) {
  const { start, end, title, location, who } = meeting;
  return { start, end, who, kind: "meeting", title: title.trim() || "Busy", place: location, marks: [], meeting };
}

/** @returns {Entry[]} */
function ghost() {
  const { moving, options } = state;
  if (!moving?.ghost || (isGhostAtHome() && moving.phase === "choosing")) return [];
  const marks = (options.value || options.error) && !openingAtGhost() && !isGhostAtHome() ? ["refused"] : [];
  return [
    {
      ...moving.ghost,
      who: movers()?.who,
      kind: "ghost",
      title: taskOf(moving.task)?.title ?? "",
      hue: hueFor(moving.task),
      marks,
    },
  ];
}

/** @param {Week} week @returns {Entry[]} */
export function scene(week) {
  const plan = otherPlan();
  const blocks = plan ? planned(week, plan) : stored(week);
  // Legs belong to the stored plan.
  const legs = plan?.changes.length || state.moving?.ghost ? [] : week.travel;
  /** @type {Entry[]} */
  const travel = legs.map(({ start, end, to, who }) => ({
    start,
    end,
    who,
    kind: "travel",
    title: `To ${to}`,
    marks: [],
  }));
  return [
    ...week.meetings.map(meetingEntry),
    ...travel,
    ...blocks.map((it) => blockEntry(it, !plan)),
    ...ghost(),
  ].filter(isInView);
}
