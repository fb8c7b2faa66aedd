// Adding or editing a task. Only the fields that were changed are sent, and the config checks them while they are typed.

/** @import { Editor } from "../state.js" */
/** @import { EditBody, TaskKeys } from "../types" */
import { add, edit } from "../actions.js";
import { keepAnswered } from "../answers.js";
import { get, post } from "../api.js";
import { own } from "../common/dom.js";
import { ME } from "../people.js";
import { onceDrawn, state, update } from "../state.js";
import { nameOf, taskOf } from "../tasks.js";
import { COMMON, RARER } from "./fields.js";

const [JOINT, TYPED_JOINT] = [" + ", /\s+\+\s*|\+\s+/];

/** Each takes the place of the other. @type {Record<string, string | undefined>} */
const RIVALS = { who: "one_of", one_of: "who" };

/** @param {string} key */
const fieldOf = (key) => [...COMMON, ...RARER].find((field) => field.key === key);

/** @param {string | null} task null for a new one @param {string | null} [at] where a new one may be pinned @param {string | null} [person] whom a new one is for */
export function openEditor(task, at = null, person = state.who) {
  /** @type {Editor["typed"]} */
  const typed = task === null && person !== null && person !== ME ? { who: [person] } : {};
  const origin = task !== null && taskOf(task)?.origin;
  if (origin)
    update({ toast: { tone: "bad", head: [nameOf(task), " comes from ", own(origin.place), ". Edit it there"] } });
  else update({ editor: { task, at, typed }, pick: null, moving: null });
}

export const closeEditor = () => update({ editor: null });

/** @param {Partial<Editor>} changes */
export const changeEditor = (changes) => update({ editor: state.editor && { ...state.editor, ...changes } });

/** @param {string} key @param {string | string[]} value */
export function type(key, value) {
  const rival = RIVALS[key];
  changeEditor({ typed: { ...state.editor?.typed, ...(rival && { [rival]: [] }), [key]: value } });
}

/** What the config has for a field. @param {Editor} editor @param {string} key @returns {string | string[]} */
function written({ task }, key) {
  const value = state.keys.value?.keys[key] ?? (key === "title" || key === "rename" ? task : null);
  const items = value === null ? [] : [value].flat().map(String);
  return ["tasks", "people"].includes(fieldOf(key)?.kind ?? "") ? items : items.join(JOINT);
}

/** @param {Editor} editor @param {string} key */
export const valueOf = (editor, key) => editor.typed[key] ?? written(editor, key);

/** @param {Editor} editor @returns {{ set: TaskKeys, unset: string[], rename?: string }} */
function changes(editor) {
  /** @type {ReturnType<typeof changes>} */
  const changed = { set: {}, unset: [] };
  for (const [key, typed] of Object.entries(editor.typed)) {
    const value = typeof typed === "string" ? typed.trim() : typed;
    if (JSON.stringify(typed) === JSON.stringify(written(editor, key))) continue;
    if (key === "rename") changed.rename = String(value);
    else if (!value.length) changed.unset.push(key);
    else if (fieldOf(key)?.isList && TYPED_JOINT.test(String(value)))
      changed.set[key] = String(value).split(TYPED_JOINT);
    else changed.set[key] = value;
  }
  return changed;
}

/** @param {Omit<EditBody, "task">} changed */
const isNothing = ({ set, unset, rename }) => !Object.keys(set ?? {}).length && !unset?.length && rename === undefined;

export async function save() {
  const { editor } = state;
  if (!editor || editor.isSaving) return;
  const changed = changes(editor);
  if (editor.task !== null && isNothing(changed)) return closeEditor();
  changeEditor({ isSaving: true, isSubmitted: true });
  const at = editor.isUnpinned ? null : editor.at;
  const was = state.keys.value?.keys;
  const failure = await (editor.task === null ? add(changed.set, at) : edit({ task: editor.task, ...changed, was }));
  // The dialog may have been closed meanwhile, and another opened.
  if (!state.editor?.isSaving) return;
  if (!failure) return closeEditor();
  update({ check: failure, toast: null });
  changeEditor({ isSaving: false });
  onceDrawn(() => /** @type {HTMLElement | null} */ (document.querySelector("[aria-invalid=true]"))?.focus());
}

function trial() {
  const { editor } = state;
  const changed = editor && changes(editor);
  if (!editor || !changed || (editor.task === null ? !changed.set.title : isNothing(changed))) return false;
  return { task: editor.task, ...changed };
}

export function checkAsTyped() {
  keepAnswered(
    "keys",
    () => state.editor && { task: state.editor.task },
    (query, signal) => get("keys", query, signal),
  );
  keepAnswered(
    "check",
    trial,
    ({ task, ...changed }, signal) =>
      task === null
        ? post("add", { ...changed.set, dry_run: true }, signal)
        : post("edit", { task, ...changed, dry_run: true }, signal),
    { isCleared: false, pause: 150 },
  );
}
