// The form for a new task.

import { add } from "../actions.js";
import { byId, fill, make, prose } from "../common/dom.js";
import { state, update } from "../state.js";
import { capital } from "../common/words.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("adding"));
const form = /** @type {HTMLFormElement} */ (byId("new-task"));

export function openForm() {
  const open = state.week?.tasks.filter((task) => task.state !== "done" && !task.habit) ?? [];
  fill(
    byId("after"),
    make("option", { value: "" }, "Nothing"),
    ...open.map((task) => make("option", { value: task.id }, task.title)),
  );
  fill(byId("mistake"));
  dialog.showModal();
}

/** The daemon reads the values, as it would from `slotwise add`. @param {SubmitEvent} event */
async function submit(event) {
  event.preventDefault();
  if (state.busy) return;
  const typed = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  const { after, ...task } = Object.fromEntries(typed.filter(([name, value]) => value.trim() || name === "title"));
  const refusal = await add({ ...task, after: after ? [after] : [] });
  if (refusal) {
    update({ toast: null });
    return fill(byId("mistake"), prose(capital(refusal)));
  }
  form.reset();
  dialog.close();
}

export function offerForm() {
  byId("add").addEventListener("click", openForm);
  byId("cancel").addEventListener("click", () => dialog.close());
  form.addEventListener("submit", submit);
}
