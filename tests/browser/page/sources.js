// The scenes of sources.rs.

import assert from "node:assert/strict";
import { act, blocks, card, playOneOf, press, row, undo, until, visit } from "./visit.js";

const origins = () =>
  visit(async (page) => {
    const before = await blocks(page);
    await row(page, "Draft <img src=x onerror=alert(1)>").click();
    await card(page).getByText("From <b>week.md, line 1. Edit it there.").waitFor();
    assert.equal(await card(page).locator("img, b").count(), 0);
    assert.equal(
      await card(page)
        .getByRole("button", { name: /^(Edit|Remove|Add 30m)$/ })
        .count(),
      0,
    );
    await until(page, /comes from <b>week.md, line 1. Edit it there/, page.keyboard.press("e"));
    await until(page, /line 1; change it there/, page.keyboard.press("Delete"));

    await until(page, /is done. It is now ticked in <b>week.md, line 1/, act(page, "Draft", "Finish the task"));
    await undo(page);
    assert.deepEqual(await blocks(page), before);

    await row(page, "Huge").click();
    await card(page)
      .getByText(/Due .*: change it in <b>week.md, line 2/)
      .waitFor();
    assert.equal(await card(page).locator("button.fix").count(), 0);

    await row(page, "Call the bank").click();
    const link = card(page).getByRole("link", { name: 'the list "My Tasks" in Google Tasks' });
    assert.match(await link.getAttribute("href"), /^https:..tasks.google.com.task/);
    await until(page, /is done. It stays open in the list/, press(page, "Finish the task"));

    await page.getByLabel("Group").selectOption("source");
    await page.getByRole("region", { name: "notes" }).getByText("Send").click();
    await until(page, /Send is done/, press(page, "Finish the task"));
  });

await playOneOf({ origins });
