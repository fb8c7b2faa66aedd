// Takes screenshots of the page at an address, in files whose names begin with the second argument.

import { DESK, PHONE, launch } from "../../tests/browser/page/visit.js";

const [address, prefix] = process.argv.slice(2);
const browser = await launch();
for (const [size, device] of Object.entries({ desk: DESK, phone: PHONE })) {
  for (const colorScheme of ["light", "dark"]) {
    const page = await browser.newPage({ ...device, colorScheme });
    const take = (scene) => page.screenshot({ path: `${prefix}-${size}-${colorScheme}-${scene}.png` });
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    await page.goto(address);
    await page.locator(".entry").first().waitFor();
    await take("week");

    await page.getByRole("button", { name: /^Wed 6/ }).click();
    if (size === "desk") await press("Week");
    await page.locator('.day[data-date="2027-01-06"] [data-movable]').first().click();
    await page.locator("#card .reasons p").first().waitFor();
    await page.getByText("Looking for fixes").waitFor({ state: "hidden", timeout: 120_000 });
    await take("card");

    await press("Where can this go?");
    await page.locator("#guide[data-answered]").waitFor();
    for (const key of ["ArrowRight", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
    await take("starts");
    await press("Cancel");

    await page.getByRole("tab", { name: "Hours" }).click();
    await page.locator(".chart").waitFor();
    await take("hours");

    await page.getByRole("tab", { name: "Replan" }).click();
    await page.getByText("would change").waitFor();
    await take("replan");

    await page.getByRole("tab", { name: "Tasks" }).click();
    await press("Add task");
    await page.getByRole("textbox", { name: "Title" }).fill("Call the bank 30m due friday !high");
    await page.locator("[data-known]").waitFor();
    await take("form");
    await page.close();
  }
}
await browser.close();
