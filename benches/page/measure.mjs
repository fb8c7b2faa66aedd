// Prints, for each address and each round, the milliseconds of each step. The addresses take turns.

import { launch } from "../../tests/browser/page/visit.js";

const ROUNDS = 9;

/** In the page: from a click on `target`, or from the start of its loading, until `awaited` has been painted. */
async function timed([target, awaited]) {
  const began = target ? performance.now() : 0;
  target?.click();
  while (!document.querySelector(awaited)) await new Promise(requestAnimationFrame);
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now() - began;
}

async function round(browser, address, number) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 850 } });
  const click = async (locator, awaited) => page.evaluate(timed, [await locator.elementHandle(), awaited]);
  await page.goto(address, { waitUntil: "commit" });
  const opened = await page.evaluate(timed, [null, ".entry.block"]);
  const turned = await click(page.getByRole("button", { name: "Next week" }), '.day[data-date="2027-01-11"]');
  await click(page.getByRole("button", { name: "Today" }), '.day[data-date="2027-01-04"]');
  const blocks = page.locator("[data-movable]");
  const picked = await click(blocks.nth((number * 7) % (await blocks.count())), "#card");
  const lit = await click(page.getByRole("button", { name: "Where can this go?" }), "#guide[data-answered]");
  await page.close();
  return [opened, turned, picked, lit];
}

const [browser, addresses] = [await launch(), process.argv.slice(2)];
const times = addresses.map(() => []);
for (let number = 0; number < ROUNDS; number++) {
  for (const [index, address] of addresses.entries()) times[index].push(await round(browser, address, number));
}
await browser.close();
console.log(JSON.stringify(times));
