// Where can the library meeting go? Where can the plumber go? At 15:00, then.

import assert from "node:assert/strict";
import { entry, start, until, visit } from "./visit.js";

await visit(async (page) => {
  const starts = async () => {
    await page.locator(".start").first().waitFor();
    return page.locator(".start").evaluateAll((all) => all.map((button) => button.ariaLabel.slice(6, 21)));
  };
  const on = (day, hours) => hours.map((hour) => `${day} Jan ${hour}:00`);
  await page.getByRole("alert").getByText("usage limit").waitFor();

  await entry(page, "library").click();
  assert.deepEqual(await starts(), [...on("Wed 6", ["08", "09", "14", "15"]), ...on("Thu 7", ["08", "09"])]);
  await page.getByRole("button", { name: "Cancel" }).click();

  await page.getByRole("article", { name: "plumber" }).getByRole("button").click();
  assert.deepEqual(await starts(), on("Wed 6", ["13", "14", "15"]));

  await start(page, "Wed 6 Jan 13:00").hover();
  await entry(page, "phd, Wed 6 Jan 16:00–18:00, slides").waitFor();
  await start(page, "Wed 6 Jan 15:00").hover();
  await entry(page, "phd, Wed 6 Jan 13:00–15:00, slides").waitFor();
  await page.getByText("phd and call would slide").waitFor();

  await until(page, "Pinned plumber", start(page, "Wed 6 Jan 15:00").click());
  await entry(page, "plumber, Wed 6 Jan 15:00–18:00, pinned").waitFor();
  assert.equal(await page.getByRole("alert").innerText(), "");
});
