// The scenes of access.rs.

import assert from "node:assert/strict";
import { findingsOf } from "./axe.js";
import {
  DESK,
  PHONE,
  button,
  entry,
  field,
  guide,
  playOneOf,
  press,
  row,
  spot,
  until,
  visit,
  writes,
} from "./visit.js";

async function keysAndTouch() {
  await visit(async (page) => {
    const focused = (label) => page.locator(`:focus[title^="${label}"]`);
    const type = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    for (let presses = 0; !(await focused("keys, ").count()); presses++) {
      assert.ok(presses < 30, "Tab reaches the block");
      await type("Tab");
    }
    await type("Enter", "Escape");
    await focused("keys, Fri 8 Jan 09:00").waitFor();
    await type("Enter", "Tab", "Enter");
    await guide(page, "starts");
    for (const [key, start] of [
      ["ArrowDown", "Fri 8 Jan 09:15"],
      ["ArrowRight", "Mon 11 Jan 09:15"],
      ["ArrowDown", "Mon 11 Jan 09:30"],
    ]) {
      await type(key);
      await guide(page, start);
    }
    await until(page, "Pinned keys", type("Enter"));
    await focused("keys, Mon 11 Jan 09:30–10:30, pinned").waitFor();
  });

  await visit(async (page) => {
    const written = writes(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
    await row(page, "finger").tap();
    await button(page, "Where can this go?").tap();
    await page.getByRole("button", { name: /^Wed 6.*has possible starts/ }).tap();
    for (const time of ["Wed 6 Jan 14:00", "Wed 6 Jan 10:00"]) {
      await page.touchscreen.tap(...(await spot(page, time)));
      await guide(page, time);
    }
    assert.deepEqual(written, []);
    await until(page, "Pinned finger", button(page, "Move here").tap());
  }, PHONE);
}

/** Through every view of the page, in light and in dark. */
const audit = (device) =>
  visit(async (page) => {
    const findings = [];
    async function look(view, awaited) {
      await page.locator(awaited).first().waitFor();
      findings.push(...(await findingsOf(page)).map((text) => `${view}, ${text}`));
    }
    await look("the week", ".entry.late, .entry.done");
    await row(page, "thesis").click();
    await look("a task's card", "button.fix");
    await press(page, "Close");
    await entry(page, "Meeting, Mon").click();
    await look("a meeting's card", "#card");
    await press(page, "Close");

    await page.getByRole("region", { name: "Planned" }).locator(".task button").first().click();
    await press(page, "Where can this go?");
    await look("the starts", ".starts");
    await page.keyboard.press("ArrowDown");
    await look("a ghost", ".ghost");
    await until(page, "Pinned", press(page, "Move here"));
    await look("an outcome", "#toast button");
    await press(page, "Dismiss");
    await page.locator(".entry.pinned").click();
    await look("a block's card", "#card .reasons p");
    await press(page, "Edit");
    await page.getByText("More keys").click();
    await field(page, "Duration").fill("2");
    await look("the editor", ".mistake");
    await press(page, "Cancel");

    for (const [name, awaited] of [
      ["Hours", ".chart"],
      ["Replan", ".outcome"],
      ["History", ".revision"],
    ]) {
      await page.getByRole("tab", { name }).click();
      await look(name, awaited);
    }
    for (const key of ["?", "g"]) {
      await page.keyboard.press(key);
      await look(`the dialog of ${key}`, "dialog");
      await page.getByRole("dialog").getByRole("button", { name: "Close" }).click();
    }
    assert.deepEqual(findings, []);
  }, device);

await playOneOf({ keysAndTouch, desk: () => audit(DESK), phone: () => audit(PHONE) });
