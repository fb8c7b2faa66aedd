// The line under the grid, which says what is shown and what a click will do.

/** @import { Week } from "../types" */
import { letGo, openTab, take } from "../actions.js";
import { byId, fill, icon, make, prose } from "../common/dom.js";
import { effectOf } from "./starts.js";
import { isLookingBack, state, titleOf, watch } from "../state.js";
import { dateOf, dayAndClocks } from "../common/time.js";
import { count, sentence } from "../common/words.js";

/** @param {string} look @param {string} name */
const key = (look, name) => make("span.key", {}, make(`i.${look}`), name);

/** @param {string} symbol @param {string} name */
const sign = (symbol, name) => make("span.key", {}, icon(symbol), name);

/** @param {Week} week @param {string} title */
function picking(week, title) {
  const { choice, pointed } = state;
  if (pointed) {
    const confirm = { "data-key": `take ${pointed.start}`, onclick: () => take(pointed.start) };
    return [
      make("p", {}, make("strong", {}, dayAndClocks(pointed)), " ", make("span", {}, effectOf(pointed))),
      make("button.primary.for-touch", confirm, "Move here"),
    ];
  }
  if (choice.error) return [make("p", {}, prose(sentence(choice.error)))];
  if (!choice.value) return [make("p", {}, `Looking for room for ${title}…`)];
  const { options } = choice.value;
  if (!options.length)
    return [make("p", {}, `${title} has no possible start while the other blocks keep their order.`)];
  const elsewhere = options.filter((option) => !week.days.includes(dateOf(option.start))).length;
  const tally = count(options.length - elsewhere, "start") + (elsewhere ? `, and ${elsewhere} in other weeks` : "");
  return [
    make("p", {}, make("strong", {}, `Where should ${title} go?`), " ", make("span", {}, tally)),
    key("free", "Nothing else moves"),
    key("sliding", "Others slide"),
  ];
}

/** @param {Week} week */
function content(week) {
  const { pick, tab, revision } = state;
  if (pick?.moving) {
    return [...picking(week, titleOf(pick.task)), make("button", { "data-key": "let go", onclick: letGo }, "Cancel")];
  }
  if (tab === "replan" || (isLookingBack() && revision.value)) {
    const [name, note] =
      tab === "replan"
        ? ["Preview", "Nothing has been written"]
        : [`Plan ${revision.value?.number}`, "An earlier plan, beside the meetings as they are now"];
    return [
      make("p", {}, make("strong", {}, name), " ", make("span", {}, note)),
      sign("arrow", "Moved"),
      key("was", "Where it was"),
      make("button", { "data-key": "leave", onclick: () => openTab("tasks") }, "Close"),
    ];
  }
  const hint = week.blocks.some((block) => block.movable)
    ? "Pick a block to see where it can go."
    : "No blocks to come in this week.";
  return [
    make("p", {}, make("span", {}, hint)),
    key("meeting", "Meeting"),
    key("work", "Block"),
    sign("pin", "Pinned"),
    sign("alert", "Late"),
    sign("done", "Done"),
  ];
}

export function showGuide() {
  watch(["week", "tab", "pick", "choice", "pointed", "revision", "history"], () => {
    if (state.week) fill(byId("guide"), ...content(state.week));
  });
}
