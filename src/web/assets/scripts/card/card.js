// The card of what is picked. It stands beside that, or on a narrow screen at the bottom.

/** @import { Child } from "../common/dom.js" */
/** @import { Meeting, Week } from "../types" */
import { byId, byKey, icon, iconButton, link, make, withLinks } from "../common/dom.js";
import { day, dayAndClocks, deadline, length, minuteOf, minutesIn, moment } from "../common/time.js";
import { whose } from "../people.js";
import { state, update, watch } from "../state.js";
import { blockOf, hueFor, taskOf } from "../tasks.js";
import { keyOf, letGo } from "../view.js";
import { drawBlock } from "./block.js";
import { drawTask } from "./task.js";

/** Pixels. */
const GAP = 10;

/** @param {Meeting} meeting */
function timeOf(meeting) {
  const { start, end } = meeting;
  if (minutesIn(meeting) < 23 * 60) return `${dayAndClocks(meeting)} · ${length(minutesIn(meeting))}`;
  const first = minuteOf(start) === 0 ? day(start) : moment(start);
  return first === deadline(end) ? `${first}, all day` : `${first} to ${deadline(end)}`;
}

/** @param {Meeting} meeting */
const drawMeeting = (meeting) =>
  make(
    "section",
    {},
    make("p.when", {}, timeOf(meeting)),
    meeting.location && make("p", { dir: "auto" }, withLinks(meeting.location)),
    make("p.aside", {}, `A meeting ${whose(meeting)}`.trim(), ". Blocks are planned around it."),
    meeting.link && make("p", {}, link(meeting.link, `Open it at ${new URL(meeting.link).host} `, icon("outside"))),
  );

/** @param {string} title @param {number | undefined} hue @param {...Child} content */
const frame = (title, hue, ...content) =>
  make(
    "div",
    {
      id: "card",
      key: state.pick && keyOf(state.pick),
      role: "dialog",
      "aria-labelledby": "card-title",
      tabindex: -1,
      "--hue": hue,
    },
    make(
      "h2.name",
      { id: "card-title" },
      hue !== undefined && make("i"),
      make("strong", { dir: "auto", title }, title),
    ),
    make("div.body", {}, ...content),
    iconButton("Close", "close", letGo),
  );

/** @param {Week} week */
export function drawCard(week) {
  const { pick } = state;
  if (!pick) return null;
  if (pick.meeting) return frame(pick.meeting.title.trim() || "Busy", undefined, drawMeeting(pick.meeting));
  const [task, block] = [taskOf(pick.task), blockOf(pick.block)];
  return frame(
    task?.title ?? block?.title ?? pick.task,
    hueFor(pick.task),
    block && drawBlock(week, block, task),
    task && drawTask(week, task, block),
  );
}

/** Beside its anchor, on the side that has room, and always within the window. */
function place() {
  const [card, anchor] = [byId("card"), state.pick && byKey(keyOf(state.pick))];
  if (!card) return;
  const { offsetWidth: width, offsetHeight: height } = card;
  const box = anchor?.getBoundingClientRect() ?? new DOMRect(innerWidth / 2, innerHeight / 4);
  const sides = [box.right + GAP, box.left - GAP - width];
  const left = sides.find((x) => x >= GAP && x + width + GAP <= innerWidth) ?? box.right - width - GAP;
  card.style.setProperty("--left", `${Math.max(GAP, left)}px`);
  card.style.setProperty("--top", `${Math.max(GAP, Math.min(box.top - GAP, innerHeight - height - GAP))}px`);
}

export function keepCardInPlace() {
  watch(["pick", "week", "why", "zoom", "view", "who", "isNarrow"], place);
  addEventListener("scroll", place, { capture: true });
  addEventListener("resize", place);
  // The days and whatever can be picked deal with a click themselves.
  addEventListener(
    "click",
    ({ target }) => target instanceof Element && !target.closest("#card, .day, [data-key]") && update({ pick: null }),
    { capture: true },
  );
}
