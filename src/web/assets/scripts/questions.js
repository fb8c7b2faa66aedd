// Asks the daemon for what the open panel needs, and asks again when the plan has changed.

import { causeOf, get, post } from "./api.js";
import { isAtRisk, state, update, watch } from "./state.js";

/** Fixes take the planner many tries, so beyond this many tasks they are looked for only on a click. */
const MOST_UNASKED = 5;

/**
 * Makes a function that asks unless its question is the one before. Only the last question's answer is delivered.
 * @param {(answer: { value?: any, error?: string }) => void} deliver
 * @returns {(question: unknown[] | false, ask: (signal: AbortSignal) => Promise<unknown>) => Promise<void>}
 */
function asker(deliver) {
  let [last, open] = ["false", new AbortController()];
  return async (question, ask) => {
    if (JSON.stringify(question) === last) return;
    open.abort();
    [last, open] = [JSON.stringify(question), new AbortController()];
    const { signal } = open;
    if (!question) return deliver({});
    const answer = await ask(signal).then(
      (value) => ({ value }),
      (error) => ({ error: causeOf(error) }),
    );
    if (!signal.aborted) deliver(answer);
  };
}

/** What answers depend on. Those that failed during an outage are asked for again after it. */
const version = () => `${state.week?.version} ${!state.outage}`;

const askOptions = asker((choice) => update({ choice, pointed: null }));
const askReplan = asker((replan) => update({ replan }));
const askHistory = asker((history) => update({ history }));
const askRevision = asker((revision) => update({ revision }));

/** For each task, the version of the plan that its `why` is about. @type {Map<string, string>} */
const explained = new Map();
let isExplaining = false;

/** The tasks to ask `why` of, the picked one first. */
function wanted() {
  const tasks = state.week?.tasks ?? [];
  const picked = tasks.filter((task) => task.id === state.pick?.task);
  return [...picked, ...tasks.filter(isAtRisk).slice(0, MOST_UNASKED)].map((task) => task.id);
}

/** Whether its `why` is there, or on its way. @param {string} id */
export const isExplained = (id) => wanted().includes(id);

/** One task at a time. */
async function askWhys() {
  if (isExplaining) return;
  const isStale = (/** @type {string} */ id) => explained.get(id) !== version();
  if ([...state.whys.keys()].some(isStale)) update({ whys: new Map([...state.whys].filter(([id]) => !isStale(id))) });
  const task = wanted().find((id) => !state.whys.has(id));
  if (task === undefined) return;
  isExplaining = true;
  explained.set(task, version());
  const why = await get("why", { task }).then(
    (value) => ({ value }),
    (error) => ({ error: causeOf(error) }),
  );
  isExplaining = false;
  update({ whys: new Map(state.whys).set(task, why) });
  askWhys();
}

export function askAsNeeded() {
  watch(["week", "outage", "pick"], () => {
    const { week, pick } = state;
    // Starts pass with the time, as well as with the plan.
    const slot = week && Math.floor(Date.parse(week.now) / 60_000 / week.slot);
    const query = { task: pick?.task ?? null, block: pick?.block ?? null };
    askOptions(!!pick?.moving && [query, version(), slot], (signal) => get("options", query, signal));
    askWhys();
  });
  watch(["week", "outage", "tab", "policy"], () => {
    const { week, tab, policy } = state;
    askReplan(tab === "replan" && [policy, version()], () => post("replan", { policy, dry_run: true }));
    askHistory(
      tab === "history" && [week?.stamp, version()],
      async (signal) => (await get("history", {}, signal)).history,
    );
  });
  watch(["history", "step"], () => {
    const number = state.history.value && (state.step ?? state.history.value[0]?.number);
    askRevision(!!number && [number], (signal) => get(`history/${number}`, {}, signal));
  });
}
