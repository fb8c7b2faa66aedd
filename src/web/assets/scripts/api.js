// Requests to the daemon, and the secret that they need.

/** @import { Actions, Diagnostic, Questions, Refused, Revision } from "./types" */

/** For what the daemon answers at once, and for what may run the planner or wait for a calendar. */
const [QUICK_MS, SLOW_MS] = [8_000, 120_000];
const QUICK = ["stamp", "week", "keys", "report"];

/** A request that failed. Status 0 means that the daemon did not answer. */
export class Refusal extends Error {
  /** @param {number} status @param {Refused} refused */
  constructor(status, { error, diagnostics = [] }) {
    super(error);
    this.status = status;
    this.diagnostics = diagnostics;
  }
}

let secret = "";

/** Moves the secret from the address bar to the storage, which a browser keeps apart for each port. */
export function takeSecret() {
  secret = /^#(\w+)$/.exec(location.hash)?.[1] ?? "";
  try {
    if (secret) localStorage.setItem("secret", secret);
    secret = localStorage.getItem("secret") ?? "";
    history.replaceState(null, "", `/${location.search}`);
  } catch {
    // With storage turned off, it stays in the address.
  }
}

/** @param {string} path @param {RequestInit} request @returns {Promise<any>} */
async function send(path, request) {
  const headers = { authorization: `Bearer ${secret}`, "content-type": "application/json" };
  const limit = AbortSignal.timeout(QUICK.includes(path.split("?")[0]) ? QUICK_MS : SLOW_MS);
  const signal = request.signal ? AbortSignal.any([limit, request.signal]) : limit;
  let response, answer;
  try {
    response = await fetch(`/api/${path}`, { ...request, headers, signal });
    answer = await response.json();
  } catch {
    const mayStillAct = limit.aborted && request.method === "POST";
    const error = mayStillAct ? "the daemon has not answered yet, and may still do it" : "the daemon does not answer";
    throw new Refusal(0, { error });
  }
  if (!response.ok) throw new Refusal(response.status, answer);
  return answer;
}

/**
 * @template {keyof Questions} Path
 * @param {Path} path @param {Questions[Path]["asked"]} query @param {AbortSignal} [signal]
 * @returns {Promise<Questions[Path]["answer"]>}
 */
export function get(path, query, signal) {
  const given = Object.entries(query).flatMap(([name, value]) => (typeof value === "string" ? [[name, value]] : []));
  return send(given.length ? `${path}?${new URLSearchParams(given)}` : path, { signal });
}

/** @param {number} number @param {AbortSignal} signal @returns {Promise<Revision>} */
export const getRevision = (number, signal) => send(`history/${number}`, { signal });

/**
 * @template {keyof Actions} Path
 * @param {Path} path @param {Actions[Path]["asked"]} body @param {AbortSignal} [signal]
 * @returns {Promise<Actions[Path]["answer"]>}
 */
export const post = (path, body, signal) => send(path, { method: "POST", body: JSON.stringify(body), signal });

/** @param {unknown} error @returns {{ error: string, diagnostics: Diagnostic[] }} */
export const failureOf = (error) => ({
  error: error instanceof Error ? error.message : String(error),
  diagnostics: error instanceof Refusal ? error.diagnostics : [],
});
