// Starts the page. Each view watches the parts of the state that it draws.

import { offerForm } from "./panel/add.js";
import { offerDrag } from "./week/drag.js";
import { follow } from "./follow.js";
import { showGrid } from "./week/grid.js";
import { showGuide } from "./week/guide.js";
import { showHeader } from "./header.js";
import { listenForKeys } from "./keys.js";
import { showPanel } from "./panel/panel.js";
import { askAsNeeded } from "./questions.js";
import { showToast } from "./toast.js";

// The header comes first: it uncovers the grid, which cannot be scrolled while it is hidden.
showHeader();
showGuide();
showPanel();
showGrid();
showToast();
offerForm();
offerDrag();
listenForKeys();
askAsNeeded();
follow();
