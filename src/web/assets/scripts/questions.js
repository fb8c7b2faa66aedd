// Asks the daemon for what is open, and asks again when the plan has changed.

import { keepAnswered } from "./answers.js";
import { get, getRevision, post } from "./api.js";
import { monthOf } from "./common/time.js";
import { state } from "./state.js";
import { dayInView } from "./view.js";
import { openingAtGhost } from "./week/moving.js";

/** What answers depend on. Those that failed during an outage are asked for again after it. */
const version = () => `${state.week?.version} ${!state.outage}`;

/** Starts pass with the time, as well as with the plan. */
const slot = () => state.week && Math.floor(Date.parse(state.week.now) / 60_000 / state.week.slot);

function period() {
  const { week } = state;
  if (!week || state.tab !== "hours") return false;
  const [from, to] = state.period === "week" ? [week.days[0], week.days[6]] : monthOf(dayInView(week));
  return { from, to, who: state.who, version: version() };
}

function refusedStart() {
  const { moving, options } = state;
  if (!moving?.ghost || !options.value || openingAtGhost()) return false;
  return { task: moving.task, block: moving.block, start: moving.ghost.start };
}

export function askAsNeeded() {
  keepAnswered(
    "why",
    () => state.pick?.task !== undefined && { task: state.pick.task, version: version() },
    ({ task }, signal) => get("why", { task }, signal),
  );
  keepAnswered(
    "options",
    () => state.moving && { task: state.moving.task, block: state.moving.block, as: [version(), slot()] },
    ({ task, block }, signal) => get("options", { task, block }, signal),
  );
  keepAnswered("obstacle", refusedStart, (query, signal) => get("obstacle", query, signal), { pause: 80 });
  keepAnswered("hours", period, ({ from, to, who }, signal) => get("report", { from, to, who }, signal), {
    isCleared: false,
  });
  keepAnswered(
    "replan",
    () => state.tab === "replan" && { policy: state.policy, version: version() },
    ({ policy }, signal) => post("replan", { policy, dry_run: true }, signal),
  );
  keepAnswered(
    "history",
    () => state.tab === "history" && [state.week?.stamp, version()],
    async (_, signal) => (await get("history", {}, signal)).history,
    { isCleared: false },
  );
  keepAnswered("revision", () => state.history.value && (state.step ?? state.history.value[0]?.number), getRevision, {
    isCleared: false,
  });
}
