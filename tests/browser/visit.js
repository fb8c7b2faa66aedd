// Opens the page in Chromium for one of the scripts that page.rs runs.

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** Plays `user`, and fails on an error in a script, a breach of the page's policy or a request to another host. */
export async function visit(user, device = {}) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic"],
  });
  // The browser's zone is not the plan's.
  const page = await browser.newPage({
    viewport: { width: 1400, height: 950 },
    timezoneId: "America/Denver",
    ...device,
  });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.text().startsWith("Failed to load") || faults.push(message.text()));
  page.on("request", (request) => /^(file:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
  try {
    await page.goto(pathToFileURL(process.env.LAUNCHER).href, { waitUntil: "commit" });
    await page.getByRole("heading", { name: "4 – 10 Jan 2027" }).waitFor();
    await user(page);
  } catch (error) {
    console.error(faults, await page.locator("body").ariaSnapshot());
    throw error;
  } finally {
    await browser.close();
  }
  assert.deepEqual(faults, []);
}

/** The meeting or block whose label starts like this, as in "call, Wed 6 Jan 17:00". */
export const entry = (page, label) => page.locator(`.entry[aria-label^="${label}"]`);

/** The lit start at a time such as "Wed 6 Jan 15:00". */
export const start = (page, time) => page.getByRole("button", { name: `Start ${time}` });

/** Does something, and waits for the page to say that it was done. */
export async function until(page, words, action) {
  await action;
  await page.getByRole("status").getByText(words).waitFor();
}
