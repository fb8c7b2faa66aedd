// The scenes of tasks.rs.

import assert from "node:assert/strict";
import { appendFileSync, writeFileSync } from "node:fs";
import {
  act,
  blocks,
  card,
  config,
  entry,
  field,
  playOneOf,
  press,
  row,
  spot,
  undo,
  until,
  visit,
  writes,
} from "./visit.js";

/** What stands beside a field. */
const remark = (page, key, words) => page.locator(`#remarks-${key}`).getByText(words).waitFor();

const add = () =>
  visit(async (page) => {
    const written = writes(page);
    await page.keyboard.press("c");
    await page.locator("#field-title:focus").waitFor();
    await page.keyboard.type("Call the bank 30m due friday !high");
    await page.getByText(/Call the bank · 30m.*Fri 8 Jan.*high/).waitFor();
    assert.deepEqual(written, []);
    await until(page, /Added Call the bank.*Planned for Mon 4 Jan 09:00–09:30/, page.keyboard.press("Enter"));

    await press(page, "Add task");
    await field(page, "Title").fill("Run");
    await press(page, "Add");
    await remark(page, "duration", /length|duration/);
    await field(page, "Duration").fill("45m");
    await field(page, "Repeat").fill("weekly");
    await field(page, "Times in each period").fill("3");
    assert.ok((await page.locator("#values-hours option[value=mornings]").count()) === 1);
    await field(page, "Hours").fill("mornings");
    await page.locator("#picker-start").fill("2027-01-06");
    await field(page, "Notes").fill("Bring shoes");
    await until(page, /Added Run.*Planned for Wed 6 Jan/, press(page, "Add"));

    await page.mouse.click(...(await spot(page, "Thu 7 Jan 14:00")));
    await page.getByLabel("Pin it at Thu 7 Jan 14:00").waitFor();
    await field(page, "Title").fill("Dentist 1h");
    await until(
      page,
      /Added Dentist.*pinned at Thu 7 Jan 14:00.*Planned for Thu 7 Jan 14:00–15:00/,
      press(page, "Add"),
    );
  });

const edit = () =>
  visit(async (page) => {
    const before = config();
    await entry(page, "report").click();
    await page.keyboard.press("e");
    assert.equal(await field(page, "Due").inputValue(), "2027-01-08");
    await field(page, "Duration").fill("2");
    await remark(page, "duration", /2h/);
    await press(page, "Save");
    await page.locator("#field-duration:focus[aria-invalid=true]").waitFor();
    await field(page, "Duration").fill("2h");
    await field(page, "Hours").fill("evenigns");
    await remark(page, "hours", "evenigns");
    await field(page, "Hours").fill("");
    assert.equal(config(), before);

    await field(page, "Priority").selectOption("");
    await page.getByText("More keys").click();
    await field(page, "Its key in the config").fill("send");
    await remark(page, "rename", "send");
    await field(page, "Its key in the config").fill("summary");
    await until(page, /Saved summary: 2h.*1 other block moved: send/, press(page, "Save"));
  });

const undoEdits = () =>
  visit(async (page) => {
    const before = [config(), await blocks(page)];
    async function change(key, value) {
      await entry(page, "a,").dblclick();
      await page.getByText("More keys").click();
      await field(page, key).fill(value);
      await press(page, "Save");
    }
    async function add() {
      await press(page, "Add task");
      await field(page, "Title").fill("Rush 8h due today !critical");
      await press(page, "Add");
    }
    for (const [said, action] of [
      ["Saved a: 3h", () => change("Duration", "3h")],
      ["Saved z", () => change("Its key in the config", "z")],
      [/Added Rush.*1 other block moved: b/, add],
      ["a has 30m more", () => act(page, "a,", "Add 30m")],
      ["Removed a, and its ties to b", () => act(page, "a,", "Remove")],
      [
        "Removed b",
        () =>
          row(page, "b")
            .click()
            .then(() => page.keyboard.press("Delete")),
      ],
      ["Moved 1 task to", () => press(page, "Archive")],
    ]) {
      await until(page, said, action());
      assert.notEqual(config(), before[0]);
      await undo(page);
      assert.deepEqual([config(), await blocks(page)], before, `after undoing ${said}`);
    }

    await entry(page, "a,").dblclick();
    await field(page, "Duration").fill("2h");
    writeFileSync(process.env.CONFIG, config().replace('"1h"', '"45m"'));
    await press(page, "Save");
    await remark(page, "duration", "has been changed in the config since");
    await press(page, "Cancel");
    assert.match(config(), /"45m"/);

    await until(page, "Moved 1 task to", press(page, "Archive"));
    appendFileSync(process.env.CONFIG, "# saved by an editor\n");
    await until(page, /has been saved since/, press(page, "Undo"));
    assert.match(config(), /saved by an editor/);
  });

const fix = () =>
  visit(async (page) => {
    await row(page, "thesis").click();
    await card(page).getByText("Needs 10h").waitFor();
    await until(page, /thesis now has due = "2027-01-05".*Now on time: thesis/, press(page, "Due Tue 5 Jan"));
  });

const find = () =>
  visit(async (page) => {
    const listed = async () => (await page.locator(".group h2 bdi, .task strong").allInnerTexts()).join(" ");
    const choose = (name, label) => page.getByRole("combobox", { name }).selectOption({ label });
    await choose("Sort", "Due date");
    assert.equal(await listed(), "At risk Thesis Planned Audit Roof");
    await choose("Sort", "Priority");
    assert.equal(await listed(), "At risk Thesis Planned Roof Audit");
    await choose("Group", "Project");
    assert.equal(await listed(), "Home Roof Work Audit No project Thesis");
    await page.getByRole("searchbox").fill("zoe work");
    assert.equal(await listed(), "Work Audit");
    await page.getByRole("searchbox").fill("nothing");
    await page.getByText("No task has those words").waitFor();
  });

await playOneOf({ add, edit, undoEdits, fix, find });
