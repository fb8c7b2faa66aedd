// What is looked at: the days, the people, the zoom, the tab and the pick. Nothing here writes, and the address keeps
// the days and the person.

/** @import { Pick } from "./state.js" */
/** @import { Block, Week } from "./types" */
import { byId, byKey } from "./common/dom.js";
import { addDays, dateOf, isAfter } from "./common/time.js";
import { peopleInView, whoShows } from "./people.js";
import { onceDrawn, state, update, watch } from "./state.js";
import { blockOf, taskOf } from "./tasks.js";

const ZOOMS = [0.6, 0.8, 1, 1.4, 2, 3];

/** Side by side in a week. */
const MOST_PEOPLE = 2;

export const hasRoomForWeek = () => !state.isNarrow && !(state.week && peopleInView(state.week).length > MOST_PEOPLE);

export const isOneDay = () => !hasRoomForWeek() || state.view === "day";

/** @param {Week} week */
export const dayInView = (week) => week.days.find((date) => date === (state.day ?? dateOf(week.now))) ?? week.days[0];

/** @param {Week} week */
export const daysInView = (week) => (isOneDay() ? [dayInView(week)] : week.days);

/** @param {Block} block */
export const hasStarted = (block) => !isAfter(block.start, state.week?.now ?? block.start);

/** @param {string | null} day */
export const goTo = (day) => update({ day, pick: null });

/** @param {number} steps weeks, or days if one is in view */
export function turn(steps) {
  if (state.week) goTo(addDays(state.day ?? state.week.now, steps * (isOneDay() ? 1 : 7)));
}

/** @param {number} steps */
export function zoomBy(steps) {
  update({ zoom: ZOOMS[ZOOMS.indexOf(state.zoom) + steps] ?? state.zoom });
}

/** @param {typeof state.tab} tab */
export const openTab = (tab) => update({ tab, pick: null, moving: null, step: null });

/** The `data-key` of what stands for it. @param {Pick} pick */
export function keyOf({ task, block, meeting }) {
  if (meeting)
    return `meeting ${JSON.stringify([meeting.start, meeting.end, meeting.title, meeting.location, meeting.who])}`;
  return block ? `block ${block}` : `task ${task}`;
}

/** @param {Pick} pick */
export const isPicked = (pick) => state.pick !== null && keyOf(state.pick) === keyOf(pick);

/** Opens its card, or closes that. @param {Pick} pick */
export function toggle(pick) {
  if (isPicked(pick)) return letGo();
  update({ pick, moving: null });
  onceDrawn(() => byId("card")?.focus({ preventScroll: true }));
}

/** Goes to its day, and opens its card. @param {Block} block */
export function showBlock(block) {
  update({ day: dateOf(block.start), who: whoShows(block), pick: { task: block.task, block: block.id } });
  onceDrawn(() => byId("card")?.focus({ preventScroll: true }));
}

/** Closes the card or stops choosing a place, and puts the focus back on what that was about. */
export function letGo() {
  const { pick, moving } = state;
  const was = moving ? { task: moving.task, block: moving.block ?? undefined } : pick;
  update({ pick: null, moving: null });
  if (was) onceDrawn(() => byKey(keyOf(was))?.focus({ preventScroll: true }));
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  const day = query.get("day") ?? "";
  const isDate = /^[12]\d{3}-\d\d-\d\d$/.test(day) && !Number.isNaN(Date.parse(day));
  update({
    day: isDate ? addDays(day, 0) : null,
    view: query.get("view") === "day" ? "day" : "week",
    who: query.get("who"),
  });
}

function writeAddress() {
  const query = new URLSearchParams();
  if (state.day) query.set("day", state.day);
  if (state.view === "day") query.set("view", "day");
  if (state.who) query.set("who", state.who);
  history.replaceState(null, "", `/${query.size ? `?${query}` : ""}${location.hash}`);
}

/** What has gone from the plan cannot stay picked, nor in view. */
function dropWhatIsGone() {
  const { pick, moving, week, who } = state;
  if (week && !week.people?.some(({ name }) => name === who)) update({ who: null });
  const exists = (/** @type {{ task: string, block?: string | null }} */ it) =>
    it.block ? blockOf(it.block) : taskOf(it.task);
  if (pick && !pick.meeting && !exists(pick)) update({ pick: null });
  if (moving && !taskOf(moving.task)) update({ moving: null });
}

export function keepView() {
  const narrow = matchMedia("(max-width: 760px)");
  const measure = () => update({ isNarrow: narrow.matches });
  narrow.addEventListener("change", measure);
  measure();
  readAddress();
  watch(["day", "view", "who"], writeAddress);
  watch(["week"], dropWhatIsGone);
}
