// Keeps an answer of the daemon in step with its question.

/** @import { Awaited, Key } from "./state.js" */
/** @import { state } from "./state.js" */
import { failureOf } from "./api.js";
import { update, watch } from "./state.js";

/**
 * Keeps `state[key]` the answer to the `question` of the moment, which is false while there is none. Only the last
 * question's answer is delivered, and until then the one before stands unless it `isCleared`.
 * @template {Key} K @template Q
 * @param {K} key
 * @param {() => Q | false | null | undefined} question
 * @param {(question: Q, signal: AbortSignal) => Promise<(typeof state)[K] extends Awaited<infer T> ? T : never>} ask
 * @param {{ isCleared?: boolean, pause?: number }} [manner] The pause, in milliseconds, lets a hand come to rest.
 */
export function keepAnswered(key, question, ask, { isCleared = true, pause = 0 } = {}) {
  let [last, open] = ["false", new AbortController()];
  watch(null, async () => {
    const asked = question() || false;
    if (JSON.stringify(asked) === last) return;
    open.abort();
    [last, open] = [JSON.stringify(asked), new AbortController()];
    const { signal } = open;
    if (!asked || isCleared) update({ [key]: {} });
    if (!asked) return;
    if (pause) await new Promise((wake) => setTimeout(wake, pause));
    const answer = await ask(asked, signal).then((value) => ({ value }), failureOf);
    if (!signal.aborted) update({ [key]: answer });
  });
}
