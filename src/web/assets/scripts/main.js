// Starts the page, and draws all of it from the state.

import { render } from "../vendor/preact.js";
import { rememberUndo } from "./actions.js";
import { drawCard, keepCardInPlace } from "./card/card.js";
import { ignoreSecondClicks } from "./clicks.js";
import { make } from "./common/dom.js";
import { drawDate } from "./dialogs/date.js";
import { checkAsTyped } from "./dialogs/editing.js";
import { drawEditor } from "./dialogs/editor.js";
import { drawHelp } from "./dialogs/help.js";
import { follow } from "./follow.js";
import { drawHeader } from "./header.js";
import { SHORTCUTS, listenForKeys } from "./keys.js";
import { drawPanel } from "./panel/panel.js";
import { askAsNeeded } from "./questions.js";
import { state, watch } from "./state.js";
import { drawToast } from "./toast.js";
import { drawTroubles } from "./troubles.js";
import { keepView } from "./view.js";
import { drawGrid } from "./week/grid.js";
import { drawGuide } from "./week/guide.js";
import { followOptions } from "./week/moving.js";
import { keepScrolled } from "./week/scroll.js";

function drawPage() {
  const { week, editor, dialog } = state;
  return [
    drawHeader(week),
    drawTroubles(),
    week && [
      make(
        "main",
        { "data-writing": state.writing > 0 },
        make("section", { id: "calendar", "aria-label": "Calendar" }, drawGrid(week), drawToast(), drawGuide(week)),
        drawCard(week),
        drawPanel(week),
      ),
      editor && drawEditor(week, editor),
      dialog === "date" && drawDate(week),
      dialog === "help" && drawHelp(SHORTCUTS),
    ],
  ];
}

const root = document.body.appendChild(document.createElement("div"));
root.id = "page";

// Questions come first, so that an answer to the one before is gone when the page is drawn.
askAsNeeded();
checkAsTyped();
watch(null, () => render(drawPage(), root));
ignoreSecondClicks();
rememberUndo();
keepView();
keepScrolled();
keepCardInPlace();
followOptions();
listenForKeys();
follow();
