// Requests to the daemon, and the secret that they need.

/** A request that failed. Status 0 means that the daemon did not answer. */
export class Refusal extends Error {
  /** @param {number} status @param {string} cause */
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

let secret = "";

/** Moves the secret from the address bar to the storage, which a browser keeps apart for each port. */
export function takeSecret() {
  secret = /^#(\w+)$/.exec(location.hash)?.[1] ?? "";
  try {
    if (secret) localStorage.setItem("secret", secret);
    secret = localStorage.getItem("secret") ?? "";
    history.replaceState(null, "", "/");
  } catch {
    // With storage turned off, it stays in the address.
  }
}

/** @param {string} path @param {RequestInit} request @returns {Promise<any>} */
async function send(path, request) {
  const headers = { authorization: `Bearer ${secret}`, "content-type": "application/json" };
  let response, answer;
  try {
    response = await fetch(`/api/${path}`, { ...request, headers });
    answer = await response.json();
  } catch {
    throw new Refusal(0, "the daemon does not answer");
  }
  if (!response.ok) throw new Refusal(response.status, answer.error);
  return answer;
}

/** @param {string} path @param {Record<string, string | null>} [query] @param {AbortSignal} [signal] */
export function get(path, query = {}, signal) {
  const given = Object.entries(query).flatMap(([name, value]) => (value === null ? [] : [[name, value]]));
  return send(given.length ? `${path}?${new URLSearchParams(given)}` : path, { signal });
}

/** @param {string} path @param {object} [body] */
export function post(path, body = {}) {
  return send(path, { method: "POST", body: JSON.stringify(body) });
}

/** @param {unknown} error */
export function causeOf(error) {
  return error instanceof Error ? error.message : String(error);
}
