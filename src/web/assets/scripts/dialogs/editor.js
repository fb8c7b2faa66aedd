// The form for a task, with the config's own words beside each field.

/** @import { Properties } from "../common/dom.js" */
/** @import { Editor } from "../state.js" */
/** @import { Keys, Week } from "../types" */
/** @import { Field } from "./fields.js" */
import { button, byId, icon, iconButton, make, own, prose } from "../common/dom.js";
import { moment } from "../common/time.js";
import { brief, capital, sentence } from "../common/words.js";
import { personName } from "../people.js";
import { onceDrawn, state } from "../state.js";
import { titleOf } from "../tasks.js";
import { drawDialog } from "./dialog.js";
import { changeEditor, closeEditor, save, type, valueOf } from "./editing.js";
import { COMMON, RARER, RENAME } from "./fields.js";

const ALL_KEYS = ["title", ...[...COMMON, ...RARER, RENAME].map((field) => field.key)];

const CHIPS = {
  tasks: { none: "Nothing", more: "And after…", not: "Not after", title: titleOf },
  people: { none: "Choose…", more: "And…", not: "Without", title: personName },
};

/** A line that is still being typed has no duration yet, which is no mistake so far. @param {Editor} editor */
function mistakes(editor) {
  const isEarly = editor.task === null && !editor.isSubmitted && !editor.typed.duration;
  return (state.check.diagnostics ?? []).filter(({ key }) => !(isEarly && key === "duration"));
}

/** @param {string} key @param {string} value @param {Properties} common */
function drawDateInput(key, value, common) {
  const picker = () => /** @type {HTMLInputElement} */ (byId(`picker-${key}`));
  const [, date = "", time = ""] = /^(\d{4}-\d\d-\d\d)(.*)$/.exec(value) ?? [];
  return make(
    "div.dated",
    {},
    make("input", common),
    make("input.unseen", {
      id: `picker-${key}`,
      type: "date",
      tabindex: -1,
      "aria-hidden": true,
      value: date,
      onchange: ({ target }) => type(key, target.value && target.value + time),
    }),
    iconButton(key === "due" ? "Pick the last day" : "Pick the first day", "date", () => picker().showPicker()),
  );
}

/**
 * A list that is made by choosing one item after another.
 * @param {Field} field @param {string[]} chosen @param {string[]} all @param {Properties} common
 */
function drawChips({ key, kind }, chosen, all, common) {
  const { none, more, not, title } = CHIPS[kind === "people" ? "people" : "tasks"];
  const drop = (/** @type {string} */ id) => () =>
    type(
      key,
      chosen.filter((other) => other !== id),
    );
  return [
    make(
      "select",
      { ...common, value: "", oninput: ({ target }) => type(key, [...chosen, target.value]) },
      make("option", { value: "" }, chosen.length ? more : none),
      all.filter((id) => !chosen.includes(id)).map((id) => make("option", { key: id, value: id }, brief(title(id)))),
    ),
    chosen.map((id) =>
      make("span.chip", {}, own(brief(title(id))), iconButton(`${not} ${title(id)}`, "close", drop(id))),
    ),
  ];
}

/** @param {Week} week @param {Editor} editor @param {Keys} keys @param {Field} field @param {Properties} common */
function drawInput(week, editor, keys, field, common) {
  const [value, values] = [valueOf(editor, field.key), field.values?.(keys) ?? []];
  if (typeof value !== "string") {
    const others = week.tasks.filter(({ id, state }) => id !== editor.task && state !== "done").map(({ id }) => id);
    return drawChips(field, value, field.kind === "people" ? (keys.people ?? []) : others, common);
  }
  const text = { ...common, value, placeholder: field.example && `e.g. ${field.example}` };
  if (field.kind === "notes") return make("textarea", { ...text, rows: 2, dir: "auto" });
  if (field.kind === "date") return drawDateInput(field.key, value, text);
  if (field.kind === "choice") {
    const option = (/** @type {string} */ value) => make("option", { value }, capital(value) || "Default");
    return make("select", { ...common, value }, [...new Set(["", ...values, value])].map(option));
  }
  const list = `values-${field.key}`;
  return [
    make("input", { ...text, list: values.length ? list : undefined }),
    make(
      "datalist",
      { id: list },
      values.map((value) => make("option", { value })),
    ),
  ];
}

/** @param {Week} week @param {Editor} editor @param {Keys} keys @param {Field} field @param {Properties} [more] */
function drawField(week, editor, keys, field, more) {
  const { key, label, kind } = field;
  const isOwn = (/** @type {{ key: string | null }} */ it) => it.key === key;
  const [wrong, cautions] = [mistakes(editor).filter(isOwn), state.check.value?.cautions.filter(isOwn) ?? []];
  const common = {
    id: `field-${key}`,
    "aria-invalid": wrong.length > 0,
    "aria-describedby": `remarks-${key}`,
    oninput: (/** @type {{ target: HTMLInputElement }} */ { target }) => type(key, target.value),
    ...more,
  };
  return make(
    key === "title" || kind === "notes" || kind === "tasks" ? "div.field.wide" : "div.field",
    { key },
    make("label", { for: common.id }, label),
    drawInput(week, editor, keys, field, common),
    make(
      "div",
      { id: `remarks-${key}` },
      wrong.map(({ text }) => make("p.mistake", {}, prose(sentence(text)))),
      cautions.map(({ text }) => make("p.caution", {}, prose(sentence(text)))),
    ),
  );
}

/** @param {Editor} editor */
function drawUnderstood({ task }) {
  const { value } = state.check;
  const hint = task === null && "End it with a length, and if you like with a due date and a priority.";
  return make(
    "p.understood.wide",
    { "aria-live": "polite", "data-known": Boolean(value) },
    value
      ? [icon("done"), make("span", {}, make("strong", {}, own(brief(value.title))), ` · ${value.understood}`)]
      : hint,
  );
}

/** What is about no field of the form. @param {Editor} editor */
function drawOtherRemarks(editor) {
  const { value, error, diagnostics } = state.check;
  const isElsewhere = (/** @type {{ key: string | null }} */ { key }) => !ALL_KEYS.includes(key ?? "");
  const wrong = diagnostics?.length ? mistakes(editor).filter(isElsewhere) : error ? [{ text: error }] : [];
  return make(
    "div.remarks.wide",
    { role: "alert" },
    wrong.map(({ text }) => make("p.mistake", {}, prose(sentence(text)))),
    value?.cautions.filter(isElsewhere).map(({ text }) => make("p.caution", {}, prose(sentence(text)))),
  );
}

/** @param {HTMLElement | null} input */
const focusFirst = (input) => void onceDrawn(() => input?.focus());

/** @param {SubmitEvent} event */
function submit(event) {
  event.preventDefault();
  save();
}

/** @param {Week} week @param {Editor} editor @param {Keys} keys */
function drawForm(week, editor, keys) {
  const isNew = editor.task === null;
  const draw = (/** @type {Field} */ field) => drawField(week, editor, keys, field);
  const rarer = isNew ? RARER : [...RARER, RENAME];
  const isUsed = (/** @type {Field} */ { key }) => key in keys.keys || key in editor.typed;
  const hasChoices = (/** @type {Field} */ { key, kind }) =>
    kind === "people" ? keys.people : key !== "project" || keys.projects.length;
  const title = { key: "title", label: "Title", example: isNew ? "Call the bank 30m due friday !high" : undefined };
  const pin = {
    type: "checkbox",
    checked: !editor.isUnpinned,
    onchange: () => changeEditor({ isUnpinned: !editor.isUnpinned }),
  };
  return make(
    "form",
    { autocomplete: "off", onsubmit: submit },
    make(
      "div.fields",
      {},
      drawField(week, editor, keys, title, { ref: focusFirst, dir: "auto" }),
      drawUnderstood(editor),
      editor.at && make("label.check.wide", {}, make("input", pin), `Pin it at ${moment(editor.at)}`),
      COMMON.filter(hasChoices).map(draw),
      make(
        "details.wide",
        { open: rarer.some(isUsed) },
        make("summary", {}, "More keys"),
        make("div.fields", {}, rarer.map(draw)),
      ),
    ),
    drawOtherRemarks(editor),
    make(
      "footer",
      {},
      make(
        "small",
        {},
        isNew ? "It is added to your config file." : "Only what you change is written to your config file.",
      ),
      button("Cancel", "", closeEditor),
      make(
        "button.primary",
        { "aria-disabled": editor.isSaving },
        editor.isSaving ? "Planning…" : isNew ? "Add" : "Save",
      ),
    ),
  );
}

/** @param {Week} week @param {Editor} editor */
export function drawEditor(week, editor) {
  const { value, error } = state.keys;
  // A new task can be typed before the names of hours and projects have come.
  const keys = value ?? (editor.task === null && !error ? { keys: {}, hours: [], projects: [], places: [] } : null);
  return drawDialog(
    "editor",
    editor.task === null ? "Add a task" : "Edit the task",
    closeEditor,
    keys ? drawForm(week, editor, keys) : make(error ? "pre.mistake" : "p.lead", {}, error ?? "Reading the config…"),
  );
}
