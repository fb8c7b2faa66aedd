// The fields of the editor: one for each common key of a task.

/** @import { Keys } from "../types" */

/**
 * A field is a line of text unless its `kind` says otherwise. One that is left empty leaves its key out.
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {"date" | "choice" | "notes" | "tasks" | "people"} [kind]
 * @property {string} [example]
 * @property {(keys: Keys) => string[]} [values] of a choice, or to suggest
 * @property {boolean} [isList] Its items are joined by a plus.
 */

const COLORS = "lavender sage grape flamingo banana tangerine peacock graphite blueberry basil tomato".split(" ");
const REPEATS = ["daily", "weekdays", "weekly", "fortnightly", "monthly", "every mon, thu", "last workday", "yearly"];

/** @type {Field[]} */
export const COMMON = [
  { key: "duration", label: "Duration", example: "90m or 4h..6h" },
  {
    key: "priority",
    label: "Priority",
    kind: "choice",
    values: () => ["critical", "high", "normal", "low", "someday"],
  },
  { key: "start", label: "Not before", kind: "date", example: "tomorrow" },
  { key: "due", label: "Due", kind: "date", example: "friday 17:00" },
  { key: "repeat", label: "Repeat", example: "weekly", values: () => REPEATS },
  { key: "times", label: "Times in each period", example: "3" },
  { key: "hours", label: "Hours", example: "mornings", values: (keys) => keys.hours, isList: true },
  { key: "project", label: "Project", kind: "choice", values: (keys) => keys.projects },
  { key: "who", label: "Who, all together", kind: "people" },
  { key: "one_of", label: "Or one of", kind: "people" },
  { key: "notes", label: "Notes", kind: "notes" },
];

/** @type {Field[]} */
export const RARER = [
  { key: "after", label: "After", kind: "tasks" },
  {
    key: "split",
    label: "Size of its blocks",
    example: "1h..2h",
    values: () => ["30m..1h", "1h..2h", "2h..4h", "false"],
  },
  { key: "gap", label: "Gap between blocks", example: "30m" },
  { key: "max_per_day", label: "Most in a day", example: "4h" },
  { key: "max_per_week", label: "Most in a week", example: "15h" },
  { key: "margin", label: "Margin before it is due", example: "2d", values: () => ["auto", "1d", "2d", "0"] },
  { key: "worked", label: "Worked already", example: "6h" },
  { key: "if_late", label: "If it would be late", kind: "choice", values: () => ["schedule", "skip"] },
  { key: "if_missed", label: "If an occurrence is missed", kind: "choice", values: () => ["skip", "carry"] },
  { key: "passed", label: "A block that has passed", kind: "choice", values: () => ["done", "confirm"] },
  { key: "place", label: "Place", example: "office", values: (keys) => keys.places, isList: true },
  { key: "color", label: "Colour", kind: "choice", values: () => COLORS },
  { key: "reminder", label: "Reminder", example: "10m" },
];

/** It is no key of the task, but the task's own. @type {Field} */
export const RENAME = { key: "rename", label: "Its key in the config" };
