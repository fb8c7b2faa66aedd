// The scenes of legible.rs.

import assert from "node:assert/strict";
import { appendFileSync, writeFileSync } from "node:fs";
import {
  DESK,
  PHONE,
  act,
  button,
  card,
  config,
  cue,
  entry,
  field,
  playOneOf,
  press,
  row,
  until,
  visit,
} from "./visit.js";

/** Nothing covers its middle, and no edge of the window or of a list cuts that off. */
const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });

const heightOf = async (locator) => (await locator.boundingBox()).height;

async function buttons() {
  for (const device of [DESK, PHONE]) {
    await visit(async (page) => {
      await page.locator("[data-movable]").last().click();
      await card(page).locator(".reasons p").first().waitFor();
      for (const own of await card(page).getByRole("button").all()) assert.ok(await isInSight(own));
      await page.keyboard.press("Tab");
      assert.equal(await page.locator(":focus").innerText(), "Where can this go?");
    }, device);
  }
}

const longList = () =>
  visit(async (page) => {
    const panel = page.getByRole("tabpanel");
    const length = () => panel.evaluate((list) => list.scrollHeight);
    assert.ok((await length()) < 1700);
    const atRisk = page.getByRole("region", { name: "At risk" });
    await atRisk.getByRole("button", { name: "Show 25 more" }).click();
    assert.equal(await atRisk.getByRole("listitem").count(), 31);
    await atRisk.getByRole("button", { name: /^At risk/ }).click();
    assert.equal(await atRisk.getByRole("listitem").count(), 0);

    await page.keyboard.press("/");
    await page.keyboard.type("chore 287");
    assert.deepEqual(await page.locator(".task strong").allInnerTexts(), ["Chore 287"]);

    await page.getByRole("tab", { name: "Replan" }).click();
    await page.getByLabel("Earliest start").check();
    await panel.getByText("would change").waitFor({ timeout: 80_000 });
    assert.ok((await panel.locator(".risk").allInnerTexts()).join().length < 300);
    assert.ok((await length()) < 2500);
  });

const rightToLeft = () =>
  visit(async (page) => {
    for (const title of [page.locator(".entry .title"), page.locator(".task strong")]) {
      const [isCut, showsFirstLetter] = await title.evaluate((element) => {
        const first = new Range();
        first.setStart(element.lastChild, 0);
        first.setEnd(element.lastChild, 1);
        const gap = element.getBoundingClientRect().right - first.getBoundingClientRect().right;
        return [element.scrollWidth > element.clientWidth, Math.abs(gap) < 2];
      });
      assert.deepEqual([isCut, showsFirstLetter], [true, true]);
    }
  });

const night = () =>
  visit(async (page) => {
    assert.deepEqual([await isInSight(entry(page, "Chore 1,")), await isInSight(entry(page, "night"))], [true, false]);
    await press(page, "1 above");
    await button(page, "1 above").waitFor({ state: "detached" });
    assert.ok(await isInSight(entry(page, "night")));
  });

const crowded = () =>
  visit(async (page) => {
    assert.ok((await heightOf(entry(page, "A very long").locator(".title"))) <= 45, "three lines");
    assert.ok((await heightOf(page.locator(".task").filter({ hasText: "A very long" }))) < 80);

    const brief = entry(page, "brief");
    const before = await heightOf(brief);
    assert.ok(before >= 24 && (await isInSight(brief.locator(".when"))));
    for (let step = 0; step < 3; step++) await press(page, "Zoom in");
    assert.ok((await heightOf(brief)) > 1.5 * before);

    const [call, demo] = [
      await entry(page, "Vendor call").boundingBox(),
      await entry(page, "Vendor demo").boundingBox(),
    ];
    assert.ok(call.x + call.width <= demo.x || demo.x + demo.width <= call.x, "they are side by side");
    await entry(page, "Vendor review").click();
    await page.getByRole("dialog", { name: "Vendor review" }).getByText("Wed 6 Jan 10:00–11:00").waitFor();
  });

const outage = () =>
  visit(async (page) => {
    const alert = page.getByRole("alert").getByText("does not answer");
    await page.getByText("Synced 08:").waitFor();
    cue("awaiting-STOP");
    await alert.waitFor();
    await page.getByText("Not connected").waitFor();
    cue("awaiting-CONT");
    await page.getByText("Synced 08:").waitFor();
    cue("awaiting-TERM");
    await alert.waitFor();
  });

const brokenConfig = () =>
  visit(async (page) => {
    const line = config().split("\n").length + 1;
    appendFileSync(process.env.CONFIG, '[tasks.c]\nduraton = "1h"\n');
    await page.getByRole("alert").getByText(`Line ${line} duraton = "1h"`).waitFor();
    await page
      .getByRole("alert")
      .getByText(/did you mean .duration/)
      .waitFor();
    await until(page, `has a mistake in line ${line}, which`, act(page, "a,", "Add 30m"));

    writeFileSync(process.env.CONFIG, config().replace("duraton", "duration"));
    await entry(page, "c, ").waitFor();
    assert.equal(await page.getByRole("alert").innerText(), "");
  });

const text = () =>
  visit(async (page) => {
    const links = () =>
      card(page)
        .getByRole("link")
        .evaluateAll((all) => all.map((link) => `${link.href} ${link.rel}`));
    const markup = () => page.locator("#page :is(b, script, img[src=x], i:not(:empty))").count();
    await entry(page, "<script>").click();
    await card(page).getByText("Room <b>4</b>").waitFor();
    assert.deepEqual(
      [await links(), await markup()],
      [["https://calendar.example.com/event?eid=1 noopener noreferrer"], 0],
    );

    await press(page, "Close");
    await row(page, "<i>task</i>").click();
    await card(page).getByText("<img src=x> javascript:alert(1)").waitFor();
    assert.deepEqual([await links(), await markup()], [["https://example.com/a?b=1 noopener noreferrer"], 0]);
    await until(page, "<i>task</i> is done", press(page, "Finish the task"));
    assert.deepEqual([await page.title(), await markup()], ["Slotwise", 0]);
  });

const days = () =>
  visit(async (page) => {
    assert.ok(!page.url().includes("#"), "the secret has left the address bar");
    const shows = (heading) => page.getByRole("heading", { name: heading, exact: true }).waitFor();
    for (const [key, heading] of [
      ["j", "11 – 17 Jan 2027"],
      ["k", "4 – 10 Jan 2027"],
      ["d", "Mon 4 Jan 2027"],
      ["j", "Tue 5 Jan 2027"],
    ]) {
      await page.keyboard.press(key);
      await shows(heading);
    }
    await page.keyboard.press("g");
    await field(page, "Date").fill("2027-01-13");
    await press(page, "Go");
    await page.reload();
    await shows("Wed 13 Jan 2027");
    await entry(page, "a, Wed 13 Jan").waitFor();
    assert.equal(await page.locator(".day").count(), 1);
    await page.keyboard.press("w");
    await page.keyboard.press("t");
    await shows("4 – 10 Jan 2027");

    await page.keyboard.press("?");
    await page.getByRole("dialog").getByText("Search the tasks").waitFor();
    await page.keyboard.press("Escape");
    await button(page, "Close").waitFor({ state: "detached" });
  });

const hours = () =>
  visit(async (page) => {
    await page.getByRole("img", { name: "4h of blocks and 1h 30m of meetings, of 8h" }).waitFor();
    await page.getByRole("tab", { name: "Hours" }).click();
    const width = async (name) => (await page.getByRole("img", { name }).locator("span").boundingBox()).width;
    assert.ok(Math.abs((await width("3h planned")) / (await width("1h planned")) - 3) < 0.1);
    await press(page, "Month");
    await page.getByRole("heading", { name: "1 – 31 Jan 2027" }).waitFor();
  });

await playOneOf({ buttons, longList, rightToLeft, night, crowded, outage, brokenConfig, text, days, hours });
