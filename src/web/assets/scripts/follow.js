// Keeps the week in step with the daemon.

import { Refusal, failureOf, get, takeSecret } from "./api.js";
import { earlyWeek } from "./early.js";
import { state, update, watch } from "./state.js";

const PAUSE_MS = 1000;

let latest = 0;

/** @param {unknown} error */
function report(error) {
  const outage = { status: error instanceof Refusal ? error.status : 500, cause: failureOf(error).error };
  if (outage.cause !== state.outage?.cause) update({ outage });
}

export async function refresh() {
  const own = ++latest;
  try {
    const week = await get("week", { day: state.day });
    if (own === latest) update({ week, outage: null });
  } catch (error) {
    if (own === latest) report(error);
  }
}

async function look() {
  // Another tab may have been opened with a newer secret.
  if (state.outage?.status === 401) takeSecret();
  try {
    const isStale = state.outage || !state.week || (await get("stamp", {})).stamp !== state.week.stamp;
    // An action reads the week itself, once it is over.
    if (isStale && (state.outage || !state.writing)) await refresh();
  } catch (error) {
    report(error);
  }
}

export async function follow() {
  addEventListener("hashchange", takeSecret);
  watch(["day"], () => {
    const { day, week } = state;
    // The week at hand will do, but not the answer for another that is still on its way.
    if (day && week?.days.includes(day)) latest++;
    else if (week) refresh();
  });
  update({ week: await earlyWeek(state.day) });
  for (;;) {
    if (!state.week || !document.hidden) await look();
    await new Promise((wake) => setTimeout(wake, PAUSE_MS));
  }
}
