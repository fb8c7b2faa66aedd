// The scenes of people.rs.

import assert from "node:assert/strict";
import { assertAccessible } from "./axe.js";
import { PHONE, card, config, entry, field, guide, playOneOf, press, row, spot, until, visit } from "./visit.js";

const column = (page, name) => page.getByRole("region", { name, exact: true });

async function sideBySide() {
  await visit(async (page) => {
    for (const name of ["you", "ann"]) await entry(column(page, `Tue 5 Jan, ${name}`), "review").waitFor();
    assert.equal(await entry(column(page, "Wed 6 Jan, you"), "thesis").count(), 0);
    await assertAccessible(page);

    await entry(column(page, "Tue 5 Jan, ann"), "review").click();
    await card(page).getByText("for you and ann", { exact: true }).waitFor();
    await press(page, "Where can this go?");
    await guide(page, "starts");
    await page.keyboard.press("ArrowRight");
    await guide(page, "would slide for ann: thesis");
    await page.mouse.click(...(await spot(page, "Wed 6 Jan, you 12:00")));
    assert.equal(await page.locator(".ghost").count(), 2);
    await until(page, "Pinned review", press(page, "Move here"));

    await page.mouse.click(...(await spot(page, "Fri 8 Jan, ann 10:00")));
    await field(page, "Title").fill("Dentist 1h");
    await until(page, "Added Dentist", press(page, "Add"));

    await row(page, "taxes").click();
    await press(page, "Edit");
    await field(page, "Or one of").selectOption("me");
    await field(page, "Who, all together").selectOption("ann");
    await assertAccessible(page);
    await until(page, "Saved taxes", press(page, "Save"));
    assert.doesNotMatch(config(), /one_of/);

    await page.getByLabel("Whose plan").selectOption("me");
    await page.reload();
    await entry(column(page, "Wed 6 Jan"), "review").waitFor();
    assert.deepEqual([await page.locator(".entry").count(), await page.locator(".task").count()], [1, 1]);
    await page.getByRole("tab", { name: "Hours" }).click();
    await page.locator(".chart").waitFor();
    assert.equal(await page.locator(".chart li").count(), 1);
  });

  await visit(async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
    assert.equal(await page.locator(".day").count(), 2);
    await assertAccessible(page);
  }, PHONE);
}

await playOneOf({ sideBySide });
