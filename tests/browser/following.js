// The user only watches, while a command, the config and the daemon change things. page.rs waits for the printed cues.

import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { entry, visit } from "./visit.js";

await visit(async (page) => {
  assert.ok(!page.url().includes("#"), "the secret has left the address bar");
  await page.reload();

  const odd = entry(page, "<script>");
  assert.match(await odd.textContent(), /<\/script><b>bold<\/b>/);
  assert.deepEqual([await page.title(), await odd.locator("b, script").count()], ["Slotwise", 0]);
  const [left, right] = [await odd.boundingBox(), await entry(page, "Meeting").boundingBox()];
  assert.ok(left.x + left.width <= right.x, "overlapping meetings are side by side");

  const late = page.getByRole("article", { name: "b", exact: true });
  await late.getByText("Needs 10h").waitFor();
  await late.getByText('due = "2027-01-05"').waitFor();

  console.log("awaiting-a-move");
  await entry(page, "a, Thu 7 Jan 15:00–16:00, pinned").waitFor();

  appendFileSync(process.env.CONFIG, "\n[tasks.c");
  await page.getByRole("alert").getByText("is broken").waitFor();
  appendFileSync(process.env.CONFIG, ']\nduration = "1h"\n');
  await entry(page, "c, ").waitFor();
  assert.equal(await page.getByRole("alert").innerText(), "");

  console.log("awaiting-the-end");
  await page.getByRole("alert").getByText("does not answer").waitFor();
});
