// The scenes of blocks.rs.

import assert from "node:assert/strict";
import { act, blocks, drag, entry, guide, playOneOf, press, row, undo, until, visit } from "./visit.js";

/** Where can the library meeting go? Where can the plumber go? At 15:00, then. */
const plumber = () =>
  visit(async (page) => {
    await page.getByRole("alert").getByText("usage limit").waitFor();
    await act(page, "library", "Where can this go?");
    await guide(page, "6 starts");
    await press(page, "Cancel");

    await row(page, "plumber").click();
    await press(page, "Where can this go?");
    await guide(page, "Wed 6 Jan 13:00–16:00");
    await entry(page, "phd, Wed 6 Jan 16:00–18:00, slides").waitFor();
    for (const start of ["14:00", "15:00", "15:00"]) {
      await press(page, "Later start");
      await guide(page, `Wed 6 Jan ${start}`);
    }
    await entry(page, "phd, Wed 6 Jan 13:00–15:00, slides").waitFor();
    await guide(page, "2 blocks would slide: phd and call");

    await until(page, "Pinned plumber", press(page, "Move here"));
    await entry(page, "plumber, Wed 6 Jan 15:00–18:00, pinned").waitFor();
    assert.equal(await page.getByRole("alert").innerText(), "");
  });

const eachAndBack = () =>
  visit(async (page) => {
    const before = await blocks(page);
    for (const [label, name, said, shown] of [
      ["past", "Missed", /Missed: past.*Planned for Mon 4 Jan 11:/, "past, Mon 4 Jan 09:00–10:00, missed"],
      ["past", "Tick", "Ticked: past", "past, Mon 4 Jan 09:00–10:00, done"],
      ["past", "Make it 15m shorter", /ends at 09:45.*Planned for/, "past, Mon 4 Jan 09:00–09:45"],
      ["next", "Tick", "Ticked: next", "next, Mon 4 Jan 13:00–15:00, done"],
      ["next", "Put off", /Put off: next.*Planned for Tue 5 Jan/, "next, Tue"],
      ["next", "Skip", /Skipped: next.*Planned for/, "next,"],
      ["next", "Not today", /no more time today.*Planned for Tue 5 Jan/, "next, Tue"],
      ["next", "Pin", "Pinned next", "next, Mon 4 Jan 13:00–15:00, pinned"],
      ["next", "Make it 15m longer", "ends at 15:15", "next, Mon 4 Jan 13:00–15:15"],
      ["habit, Wed", "Skip", /Skipped: habit, Wed.*1 block of it went/, "habit, Thu"],
      ["habit, Wed", "End the habit", "habit is done", "next,"],
    ]) {
      await until(page, said, act(page, label, name));
      await entry(page, shown).first().waitFor();
      await undo(page);
      assert.deepEqual(await blocks(page), before, `after undoing ${name}`);
    }

    await entry(page, "past").click();
    await until(page, "Missed: past", page.keyboard.press("Delete"));
    await until(page, "No longer marked", act(page, "past, Mon 4 Jan 09:00", "Not missed"));
    assert.deepEqual(await blocks(page), before);
  });

const outsideAndBack = () =>
  visit(async (page) => {
    await drag(page, "Mon 4 Jan 09:00", "Sat 9 Jan 10:00");
    await until(page, "Pinned a at Sat 9 Jan 10:00", press(page, "Pin it here anyway"));
    await until(page, "Free to move again", act(page, "a,", "Unpin"));
    await until(page, "Pinned a", drag(page, await middleOf(entry(page, "a,")), "Thu 7 Jan 15:00"));
    await until(page, "Free to move again", act(page, "a,", "Unpin"));

    await page.getByRole("tab", { name: "Replan" }).click();
    await page.getByLabel("Earliest due").check();
    await entry(page, "a, Mon 4 Jan 09:00–11:00, moved").waitFor();
    await until(page, "Planned afresh", press(page, "Use this plan"));

    await page.getByRole("tab", { name: "History" }).click();
    await page.getByRole("button", { name: /^Plan 2/ }).click();
    await entry(page, "a, Sat 9 Jan 10:00").waitFor();
    await until(page, "Back to plan 2", press(page, "Go back to this plan"));
  });

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

const syncNow = () =>
  visit(async (page) => {
    await until(page, /Synced, with 1 change.*1 block moved: a/, press(page, "Sync now"));
    await until(page, "All is in sync", page.keyboard.press("r"));
  });

await playOneOf({ plumber, eachAndBack, outsideAndBack, syncNow });
