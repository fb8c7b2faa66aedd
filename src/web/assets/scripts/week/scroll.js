// Which hours are in sight: where a week opens, and what lies beyond them.

/** @import { Week } from "../types" */
/** @import { Scale } from "./scale.js" */
import { byId, byKey } from "../common/dom.js";
import { dateOf, minuteOf, partOn } from "../common/time.js";
import { peopleInView, takenInView } from "../people.js";
import { state, update, watch } from "../state.js";
import { daysInView, keyOf } from "../view.js";
import { scaleOf } from "./scale.js";

/** Pixels above the first entry, which leave room for the name of its person. */
const HEADROOM = 22;

/** The entries that lie wholly on that side of what is in sight, the nearest first. @param {"above" | "below"} side */
function hidden(side) {
  const scroller = byId("scroller");
  if (!scroller) return [];
  const [top, bottom] = [scroller.scrollTop, scroller.scrollTop + scroller.clientHeight];
  const distance = (/** @type {HTMLElement} */ { offsetTop, offsetHeight }) =>
    side === "above" ? top - offsetTop - offsetHeight : offsetTop - bottom;
  const entries = /** @type {HTMLElement[]} */ ([...scroller.querySelectorAll(".entry.block, .entry.meeting")]);
  return entries.filter((entry) => distance(entry) > -6).sort((a, b) => distance(a) - distance(b));
}

export const countHidden = () => update({ above: hidden("above").length, below: hidden("below").length });

/** @param {"above" | "below"} side */
export const scrollToHidden = (side) => hidden(side)[0]?.scrollIntoView({ block: "center" });

/** Where the most entries are in sight, or else the default hours. Today alone opens near now. @param {Week} week @param {Scale} scale @param {number} height */
function opening(week, scale, height) {
  const days = daysInView(week);
  const tops = (/** @type {Week["hours"]} */ spans) =>
    days.flatMap((date) => spans.flatMap((span) => partOn(span, date) ?? []).map(({ from }) => scale.y(from)));
  const starts = tops([...takenInView(week), ...peopleInView(week).flatMap(({ hours }) => hours)]).filter(
    (top) => top > 0,
  );
  const inSight = (/** @type {number} */ top) =>
    starts.filter((y) => top <= y && y < top + height - 2 * HEADROOM).length;
  const best = starts.sort((a, b) => inSight(b) - inSight(a) || a - b)[0] ?? scale.y(9 * 60);
  const now = scale.y(minuteOf(week.now));
  const hidesNow = days.length === 1 && days[0] === dateOf(week.now) && now > best + height / 2;
  return hidesNow ? now - height / 3 : best - HEADROOM;
}

export function keepScrolled() {
  /** @type {{ days: string, scale: Scale } | null} */
  let last = null;
  let scrollTop = 0;
  // Taken before the grid changes, as a shorter one would lose it.
  addEventListener("scroll", () => (scrollTop = byId("scroller")?.scrollTop ?? 0), { capture: true });
  watch(["week", "day", "view", "who", "isNarrow", "zoom"], () => {
    const [{ week }, scroller] = [state, byId("scroller")];
    if (!week || !scroller) return;
    const [days, scale] = [[daysInView(week), state.who].join(), scaleOf(week)];
    const isSame = last && (last.days === days || state.moving);
    scrollTop = last && isSame ? scale.y(last.scale.minute(scrollTop)) : opening(week, scale, scroller.clientHeight);
    scroller.scrollTop = scrollTop;
    last = { days, scale };
  });
  let sought = "";
  watch(["week", "moving", "pick", "day"], () => {
    const { moving, pick } = state;
    const ghost = moving?.phase === "choosing" ? (moving.ghost?.start ?? moving.block) : "";
    const own = pick?.block ?? moving?.block;
    const element = document.querySelector(".entry.ghost") ?? (own ? byKey(keyOf({ task: "", block: own })) : null);
    const wanted = element && (ghost || pick?.block) ? `${ghost} ${pick?.block}` : "";
    if (wanted && wanted !== sought) element?.scrollIntoView({ block: "nearest" });
    sought = wanted;
  });
  watch(null, countHidden);
  addEventListener("resize", countHidden);
}
