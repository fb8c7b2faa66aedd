// All that the page knows. It is drawn anew from this after each change.

/** @import { Child } from "./common/dom.js" */
/** @import { Described, Diagnostic, Hours, Keys, Meeting, Obstacle, Options, Policy } from "./types" */
/** @import { Report, Revision, Span, Week, Why } from "./types" */

/**
 * What the card is about. Picking changes nothing.
 * @typedef {{ task: string, block?: string, meeting?: undefined } | { meeting: Meeting, task?: undefined, block?: undefined }} Pick
 */

/**
 * The block for which a place is being chosen: the task's first, if it has none yet.
 * @typedef {object} Moving
 * @property {string} task
 * @property {string | null} block
 * @property {"choosing" | "dragging" | "dropped"} phase A drop waits for the options.
 * @property {Span | null} ghost
 */

/**
 * @typedef {object} Editor
 * @property {string | null} task Null for a new one.
 * @property {string | null} at Where a new one may be pinned.
 * @property {Record<string, string | string[]>} typed The fields that have been touched.
 * @property {boolean} [isUnpinned]
 * @property {boolean} [isSubmitted]
 * @property {boolean} [isSaving]
 */

/** @typedef {{ tone: "good" | "notable" | "bad", head: Child, lines?: Child[], hasChanges?: boolean, action?: string | null }} Toast */

/** @template T @typedef {{ value?: T, error?: string, diagnostics?: Diagnostic[] }} Awaited Empty until the daemon has answered. */

export const state = {
  week: /** @type {Week | null} */ (null),
  /** Why the week could not be read, with the status of the request. */
  outage: /** @type {{ status: number, cause: string } | null} */ (null),
  /** Warnings that the user has closed. */
  dismissed: /** @type {string[]} */ ([]),

  /** The day in view, and so the week in view. Null follows today. */
  day: /** @type {string | null} */ (null),
  view: /** @type {"week" | "day"} */ ("week"),
  /** The person in view. Null shows all, side by side. */
  who: /** @type {string | null} */ (null),
  /** A narrow screen has room for only one day. */
  isNarrow: false,
  /** Pixels for a minute. */
  zoom: 1,
  /** How many entries are scrolled out of sight. */
  above: 0,
  below: 0,

  pick: /** @type {Pick | null} */ (null),
  why: /** @type {Awaited<Why>} */ ({}),
  moving: /** @type {Moving | null} */ (null),
  options: /** @type {Awaited<Options>} */ ({}),
  obstacle: /** @type {Awaited<Obstacle>} */ ({}),
  /** A block as it is drawn while its edge is dragged, or until a change to it is written. */
  sketch: /** @type {{ block: string, span: Span } | null} */ (null),

  tab: /** @type {"tasks" | "hours" | "replan" | "history"} */ ("tasks"),
  search: "",
  order: "next",
  grouping: "state",
  /** How many tasks each group shows, where the user has changed that. */
  shown: /** @type {Map<string, number>} */ (new Map()),
  period: /** @type {"week" | "month"} */ ("week"),
  hours: /** @type {Awaited<Hours>} */ ({}),
  policy: /** @type {Policy} */ ("best"),
  replan: /** @type {Awaited<Report>} */ ({}),
  history: /** @type {Awaited<Revision[]>} */ ({}),
  /** The number of the plan that is looked at. Null follows the latest. */
  step: /** @type {number | null} */ (null),
  revision: /** @type {Awaited<Revision>} */ ({}),

  dialog: /** @type {"help" | "date" | null} */ (null),
  editor: /** @type {Editor | null} */ (null),
  keys: /** @type {Awaited<Keys>} */ ({}),
  /** What the config makes of the editor's fields. */
  check: /** @type {Awaited<Described>} */ ({}),

  /** The actions that are under way or waiting. */
  writing: 0,
  /** The id of the action that can be undone. */
  undoable: /** @type {string | null} */ (null),
  toast: /** @type {Toast | null} */ (null),
};

/** @typedef {keyof typeof state} Key */

/** @type {{ keys: Key[] | null, react: () => void }[]} */
const watchers = [];
/** @type {Set<string>} */
const changed = new Set();

/** Calls `react` once one of `keys` has changed, or with null any. Watchers run in order. @param {Key[] | null} keys @param {() => void} react */
export function watch(keys, react) {
  watchers.push({ keys, react });
}

function notify() {
  const now = new Set(changed);
  changed.clear();
  for (const { keys, react } of watchers) {
    if (!keys || keys.some((key) => now.has(key))) react();
  }
}

/** Watchers hear of it when the code at hand has run. @param {Partial<typeof state>} changes */
export function update(changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (Reflect.get(state, key) === value) continue;
    if (!changed.size) queueMicrotask(notify);
    changed.add(key);
  }
  Object.assign(state, changes);
}

/** Runs `work` once the page shows the changes so far. @param {() => unknown} work */
export const onceDrawn = (work) => queueMicrotask(work);
