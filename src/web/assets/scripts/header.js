// The top of the page: which week it is, how the syncing goes, and any trouble.

import { sync, turn } from "./actions.js";
import { byId, fill, icon, make, prose } from "./common/dom.js";
import { state, update, watch } from "./state.js";
import { clock, dateOf, moment, range } from "./common/time.js";
import { sentence } from "./common/words.js";

/** What to do about a failed request, by its status. @type {Record<number, string | undefined>} */
const ADVICE = {
  0: "The daemon does not answer. Start it with `slotwise run`, and open this page again with `slotwise web`.",
  401: "This page needs the address that `slotwise web` prints. It changes each time that the daemon starts.",
};

function health() {
  const { week, outage, busy } = state;
  if (outage) return ["bad", "Not connected"];
  if (busy) return ["busy", "Working…"];
  if (!week?.last_success) return [week?.troubles.length ? "bad" : "busy", "Not synced yet"];
  const at = dateOf(week.last_success) === dateOf(week.now) ? clock(week.last_success) : moment(week.last_success);
  return week.troubles.length ? ["bad", `Last synced ${at}`] : ["good", `Synced ${at}`];
}

/** @param {string} text */
function drawWarning(text) {
  const onclick = () => update({ dismissed: [...state.dismissed, text] });
  return make(
    "p.warning",
    {},
    icon("alert"),
    prose(sentence(text)),
    make("button.square", { "aria-label": "Dismiss", onclick }, icon("close")),
  );
}

function draw() {
  const { week, outage, busy } = state;
  const [mood, words] = health();
  byId("main").hidden = !week;
  byId("main").ariaBusy = String(busy);
  if (week) byId("range").textContent = range(week.days[0], week.days[6]);
  fill(byId("health"), week && make("span.zone", {}, week.zone.replaceAll("_", " ")), make(`span.${mood}`, {}, words));

  const troubles = outage ? [ADVICE[outage.status] ?? outage.cause] : (week?.troubles ?? []);
  const warnings = week?.warnings.filter((text) => !outage && !state.dismissed.includes(text)) ?? [];
  const retry = !outage && make("button", { "data-key": "retry", onclick: sync }, "Sync now");
  fill(
    byId("troubles"),
    ...troubles.map((text, index) => make("p.trouble", {}, icon("alert"), prose(sentence(text)), index === 0 && retry)),
    ...warnings.map(drawWarning),
  );
}

export function showHeader() {
  byId("earlier").addEventListener("click", () => turn(-1));
  byId("later").addEventListener("click", () => turn(1));
  byId("today").addEventListener("click", () => update({ day: null }));
  watch(["week", "outage", "busy", "dismissed"], draw);
}
