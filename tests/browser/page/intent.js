// The scenes of intent.rs.

import assert from "node:assert/strict";
import {
  DESK,
  PHONE,
  act,
  blocks,
  button,
  card,
  cue,
  delay,
  drag,
  entry,
  field,
  guide,
  hold,
  playOneOf,
  press,
  row,
  spot,
  undo,
  until,
  visit,
  writes,
} from "./visit.js";

const clicks = () =>
  visit(async (page) => {
    const [written, before] = [writes(page), await blocks(page)];
    const clickAt = async (time) => page.mouse.click(...(await spot(page, time)));
    const isAbout = (title) => page.getByRole("dialog", { name: title, exact: true }).waitFor();
    await entry(page, "a,").click();
    await isAbout("a");
    await entry(page, "b,").click();
    await isAbout("b");
    await entry(page, "b,").click();
    await card(page).waitFor({ state: "detached" });
    await entry(page, "a,").click();
    await clickAt("Fri 8 Jan 14:00");
    assert.equal(await page.getByRole("dialog").count(), 0);

    // Not even while the starts are lit.
    await act(page, "a,", "Where can this go?");
    await guide(page, "starts");
    await clickAt("Thu 7 Jan 14:00");
    await guide(page, "Thu 7 Jan 14:00–15:00");
    await clickAt("Thu 7 Jan 14:00");
    await entry(page, "b,").click();
    await isAbout("b");
    assert.deepEqual([written, await blocks(page)], [[], before]);
  });

const dragAnother = () =>
  visit(async (page) => {
    await entry(page, "a,").click();
    await hold(page, "Mon 4 Jan 10:15", "Thu 7 Jan 14:15");
    await page.locator('.ghost[title^="b, Thu 7 Jan 14:00–15:00"]').waitFor();
    await guide(page, "Nothing else moves");
    await page.locator("#guide[data-answered]").waitFor();
    await until(page, "Pinned b at Thu 7 Jan 14:00", page.mouse.up());
    assert.equal(await page.getByRole("dialog").count(), 0);
  });

const undoTooLate = () =>
  visit(async (page) => {
    await until(page, "Pinned a", drag(page, "Mon 4 Jan 09:00", "Tue 5 Jan 11:00"));
    cue("awaiting-a-move");
    await entry(page, "b, Wed 6 Jan 15:00").waitFor();
    await until(page, /plan has changed.*moved/, press(page, "Undo"));
  });

const tickOne = () =>
  visit(async (page) => {
    await until(page, "Ticked: long, Wed 6 Jan 09:00", act(page, "long, Wed", "Tick"));
    await entry(page, "habit, Wed").click();
    await until(page, "Ticked: habit, Wed 6 Jan 16:00", page.keyboard.press("x"));
    assert.equal(await page.locator(".entry.done").count(), 2);
  });

const pinReturns = () =>
  visit(async (page) => {
    await until(page, "Pinned a", drag(page, "Mon 4 Jan 09:00", "Thu 7 Jan 14:00"));
    await until(page, "a is done", act(page, "a,", "Finish the task"));
    assert.equal(await entry(page, "a,").count(), 0);
    await undo(page);
    await entry(page, "a, Thu 7 Jan 14:00–15:00, pinned").waitFor();
  });

const edge = () =>
  visit(async (page) => {
    const { x, y, width, height } = await entry(page, "a,").boundingBox();
    await hold(page, [x + width / 2, y + height - 3], "Mon 4 Jan 11:00");
    await entry(page, "a, Mon 4 Jan 09:00–11:00").waitFor();
    await until(page, "now ends at 11:00", page.mouse.up());
  });

const drops = () =>
  visit(async (page) => {
    const written = writes(page);
    for (const [time, why] of [
      ["Sat 9 Jan 10:00", "outside its hours"],
      ["Wed 6 Jan 13:30", "Meeting"],
    ]) {
      await drag(page, "Mon 4 Jan 09:00", time);
      await guide(page, why);
      await page.locator(".ghost.refused").waitFor();
      assert.equal(await button(page, "Move here").count(), 0);
      await page.keyboard.press("Escape");
    }
    await until(page, "meeting is moved in its own calendar", drag(page, "Wed 6 Jan 13:00", "Wed 6 Jan 16:00"));
    await hold(page, "Mon 4 Jan 09:00", "Tue 5 Jan 10:00");
    await page.keyboard.press("Escape");
    await page.mouse.up();
    assert.deepEqual([written, await page.getByRole("dialog").count()], [[], 0]);

    const release = await delay(page, "options");
    await drag(page, "Mon 4 Jan 09:00", "Thu 7 Jan 10:00");
    await guide(page, "Looking for room");
    await until(page, "Pinned a at Thu 7 Jan 10:00", release());

    await until(page, "Pinned night at Tue 5 Jan 23:00", drag(page, "Tue 5 Jan 01:00", "Wed 6 Jan 02:00"));
  });

const addTooMuch = () =>
  visit(async (page) => {
    await press(page, "Add your first task");
    await field(page, "Title").fill("Thesis 12h due today");
    await until(page, /Added Thesis.*Planned for Mon 4 Jan.*It will be late/, press(page, "Add"));
    await page.locator("#toast .notable").waitFor();

    await press(page, "Add task");
    await field(page, "Title").fill("Retreat 9h");
    await page.getByText("More keys").click();
    await field(page, "Size of its blocks").fill("false");
    await until(page, /Added Retreat.*It is left out/, press(page, "Add"));
  });

const slideAsShown = () =>
  visit(async (page) => {
    await page.locator("[data-movable]").first().click();
    await press(page, "Where can this go?");
    await page.locator("#guide[data-answered]").waitFor();
    await page.keyboard.press("ArrowRight");
    await guide(page, "would slide");
    const words = await page.locator("#guide p").innerText();
    const [, slides] = /(\d+) blocks would slide: Chore \d+, Chore \d+, Chore \d+ and \d+ more$/.exec(words);
    assert.ok(await page.locator("#guide p").evaluate((line) => line.scrollWidth <= line.clientWidth));
    cue(`slides=${slides}`);
    await until(page, `${slides} other blocks moved`, press(page, "Move here"));
  });

const patience = () =>
  visit(async (page) => {
    await page.clock.install();
    await until(page, "Pinned a", drag(page, "Mon 4 Jan 09:00", "Tue 5 Jan 11:00"));
    await page.clock.fastForward("10:00");
    await button(page, "Undo").waitFor();
    await undo(page);
    await until(page, "nothing to undo", page.keyboard.press("z"));

    const release = await delay(page, "move");
    await act(page, "a,", "Pin");
    await act(page, "b,", "Tick");
    await until(page, "Ticked: b", release());
    await entry(page, "a, Mon 4 Jan 09:00–10:00, pinned").waitFor();
  });

async function doubleClicks() {
  for (const device of [DESK, PHONE]) {
    await visit(async (page) => {
      const written = writes(page);
      await page.keyboard.press("d");
      await entry(page, "a,").click();
      await button(page, "Skip").hover();
      await page.mouse.down({ clickCount: 2 });
      await page.mouse.up({ clickCount: 2 });
      await button(page, "Skip").waitFor();
      assert.deepEqual(written, []);
    }, device);
  }
  await visit(async (page) => {
    const written = writes(page);
    await until(page, "Moved 1 task", button(page, "Archive").dblclick());
    await page.reload();
    await page.locator(".day").first().waitFor();
    await undo(page);
    assert.deepEqual(written, ["/api/tidy", "/api/undo"]);

    const release = await delay(page, "resize");
    await entry(page, "a,").click();
    await button(page, "Make it 15m shorter").dblclick();
    await until(page, "ends at 16:30", release());
  });
}

const strayKeys = () =>
  visit(async (page) => {
    await hold(page, "Mon 4 Jan 09:00", "Tue 5 Jan 11:00");
    for (const key of ["j", "?", "c"]) await page.keyboard.press(key);
    await until(page, "Pinned a at Tue 5 Jan 11:00", page.mouse.up());
    await entry(page, "a, Tue 5 Jan 11:00").waitFor();
    assert.equal(await page.getByRole("dialog").count(), 0);

    const written = writes(page);
    const { x, y, width, height } = await entry(page, "b,").boundingBox();
    await hold(page, [x + width / 2, y + height - 3], "Mon 4 Jan 12:00");
    await page.mouse.move(DESK.viewport.width - 50, y + 200);
    await page.mouse.up();
    await row(page, "b").click();
    await page.keyboard.press("Backspace");
    await card(page).waitFor();
    assert.deepEqual(written, []);
  });

await playOneOf({
  doubleClicks,
  strayKeys,
  clicks,
  dragAnother,
  undoTooLate,
  tickOne,
  pinReturns,
  edge,
  drops,
  addTooMuch,
  slideAsShown,
  patience,
});
