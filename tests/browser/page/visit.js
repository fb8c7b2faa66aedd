// Opens the page in Chromium for the scripts of this folder, and what those share.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const DESK = { viewport: { width: 1360, height: 850 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

export const launch = () =>
  chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

/** Plays `user`, and fails on an error in a script, a breach of the page's policy or a request to another host. */
export async function visit(user, device = DESK) {
  const browser = await launch();
  // The browser's zone is not the plan's.
  const page = await browser.newPage({ timezoneId: "America/Denver", ...device });
  page.setDefaultTimeout(20_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.text().startsWith("Failed to load") || faults.push(message.text()));
  page.on("request", (request) => /^(file:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
  try {
    await page.goto(pathToFileURL(process.env.LAUNCHER).href, { waitUntil: "commit" });
    await page.locator(".day").first().waitFor();
    await user(page);
  } catch (error) {
    console.error(faults, await page.locator("body").ariaSnapshot());
    throw error;
  } finally {
    await browser.close();
  }
  assert.deepEqual(faults, []);
}

/** Plays the scene that the command line names. */
export const playOneOf = (scenes) => scenes[process.argv[2]]();

/** The meeting, block or ghost whose tooltip starts like this, as in "call, Wed 6 Jan 17:00". */
export const entry = (page, label) => page.locator(`.entry[title^="${label}"]`);

/** A task in the list. */
export const row = (page, title) => page.locator(`.task button:has(strong[title="${title}"])`);

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export const press = (page, name) => button(page, name).click();

/** Does something, and waits for the page to say these words of it. */
export async function until(page, words, action) {
  await action;
  await page.getByRole("status").locator(".words").filter({ hasText: words }).waitFor();
}

export const undo = (page) => until(page, "Undone", page.keyboard.press("Control+z"));

/** Waits for the line under the grid to say these words. */
export const guide = (page, words) => page.locator("#guide").filter({ hasText: words }).waitFor();

/** What every entry of the grid says. */
export const blocks = (page) => page.locator(".entry.block").evaluateAll((all) => all.map((block) => block.title));

export const config = () => readFileSync(process.env.CONFIG, "utf8");

/** The paths of the requests that may write, as they are made from now on. */
export function writes(page) {
  const paths = [];
  page.on("request", (request) => {
    if (request.method() === "POST" && !request.postDataJSON().dry_run) paths.push(new URL(request.url()).pathname);
  });
  return paths;
}

/** The point in the window of a time such as "Wed 6 Jan 15:00", a little after it. It is scrolled into sight. */
export function spot(page, time) {
  const [day, hour, minute] = [time.slice(0, -6), Number(time.slice(-5, -3)), Number(time.slice(-2))];
  return page.getByRole("region", { name: day }).evaluate(
    (column, [hour, minute]) => {
      const scroller = document.getElementById("scroller");
      const lines = [
        0,
        ...[...document.querySelectorAll(".hours div")].map((line) => line.offsetTop),
        column.offsetHeight,
      ];
      const y = lines[hour] + ((lines[hour + 1] - lines[hour]) * minute) / 60 + 2;
      if (y < scroller.scrollTop + 15 || y > scroller.scrollTop + scroller.clientHeight - 30)
        scroller.scrollTop = y - 200;
      const { left, top, width } = column.getBoundingClientRect();
      return [left + width / 2, top + y];
    },
    [hour, minute],
  );
}

/** Takes hold at one time and goes to another, without letting go. */
export async function hold(page, from, to) {
  await page.mouse.move(...(Array.isArray(from) ? from : await spot(page, from)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, to)), { steps: 4 });
}

/** Tells the test to do something, by a word that it waits for. */
export const cue = (word) => console.log(word);

export async function drag(page, from, to) {
  await hold(page, from, to);
  await page.mouse.up();
}

/** Opens the card of an entry, and presses one of its buttons. */
export async function act(page, label, name) {
  await entry(page, label).click();
  await press(page, name);
}

/** Holds back the requests to a path of the API until the function that it gives is called. */
export async function delay(page, path) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(`**/api/${path}*`, (route) => released.then(() => route.continue()));
  return release;
}

export const card = (page) => page.locator("#card");

export const field = (page, label) => page.getByRole("dialog").getByLabel(label, { exact: true });
