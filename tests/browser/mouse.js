// From an empty week through every action of the page.

import assert from "node:assert/strict";
import { entry, start, until, visit } from "./visit.js";

await visit(async (page) => {
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  await press("Add your first task");
  await page.getByLabel("Title").fill("Taxes");
  await page.getByLabel("Duration").fill("2");
  await page.getByLabel("Not before").fill("tomorrow");
  await press("Add");
  await page.getByRole("dialog").getByText("The task was not added").waitFor();
  await page.getByLabel("Duration").fill("2h");
  await until(page, "Added Taxes", press("Add"));

  const block = await entry(page, "Taxes, Tue 5 Jan 09:00–11:00").boundingBox();
  await page.mouse.move(block.x + 30, block.y + 40);
  await page.mouse.down();
  await page.mouse.move(block.x + 50, block.y + 60);
  const goal = await start(page, "Thu 7 Jan 14:00").boundingBox();
  await page.mouse.move(goal.x + 30, goal.y + 40, { steps: 4 });
  await until(page, "Pinned Taxes at Thu 7 Jan 14:00", page.mouse.up());

  await entry(page, "Taxes, Thu 7 Jan 14:00–16:00, pinned").click();
  await until(page, "Taxes may move again", press("Unpin"));

  await page.getByRole("tab", { name: "Replan" }).click();
  await page.getByLabel("Earliest due").check();
  await entry(page, "Taxes, Tue 5 Jan 09:00–11:00, moved").waitFor();
  await until(page, "Planned afresh", press("Use this plan"));

  await entry(page, "Taxes, Tue 5 Jan 09:00").click();
  await until(page, "Taxes is done", press("Mark done"));
  assert.equal(await entry(page, "Taxes").count(), 0);
  await until(page, "Taxes is open again", press("Undo"));

  await page.getByRole("tab", { name: "History" }).click();
  await page.getByRole("button", { name: "You moved" }).click();
  await entry(page, "Taxes, Thu 7 Jan 14:00").waitFor();
  await until(page, "Back to plan", press("Go back to this plan"));
});
