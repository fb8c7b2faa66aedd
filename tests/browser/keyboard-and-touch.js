// One block is moved into the next week with keys alone, and another with a finger on a phone.

import assert from "node:assert/strict";
import { entry, start, until, visit } from "./visit.js";

await visit(async (page) => {
  const focused = (label) => page.locator(`:focus[aria-label^="${label}"]`);
  for (let presses = 0; !(await focused("keys, ").count()); presses++) {
    assert.ok(presses < 30, "Tab reaches the block");
    await page.keyboard.press("Tab");
  }
  for (const [key, label] of [
    ["Enter", "Start Fri 8 Jan 09:00"],
    ["Escape", "keys, Fri 8 Jan 09:00"],
    ["Enter", "Start Fri 8 Jan 09:00"],
    ["ArrowDown", "Start Fri 8 Jan 09:15"],
    ["ArrowRight", "Start Mon 11 Jan 09:15"],
    ["ArrowDown", "Start Mon 11 Jan 09:30"],
    ["Enter", "keys, Mon 11 Jan 09:30–10:30, pinned"],
  ]) {
    await page.keyboard.press(key);
    await focused(label).waitFor();
  }
  await page.getByRole("status").getByText("Pinned keys").waitFor();
});

await visit(
  async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await page.getByRole("article", { name: "finger" }).getByRole("button").tap();
    await page.getByRole("button", { name: "Wed 6 Jan", exact: true }).tap();
    await start(page, "Wed 6 Jan 11:00").tap();
    await start(page, "Wed 6 Jan 10:00").tap();
    await entry(page, "finger, Wed 6 Jan 10:00–11:00, pinned, placed").waitFor();
    await until(page, "Pinned finger", page.getByRole("button", { name: "Move here" }).tap());
  },
  { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, colorScheme: "dark" },
);
