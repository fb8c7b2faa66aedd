// What axe finds wrong with the page as it stands.

import assert from "node:assert/strict";
import axe from "axe-core";

/** With the two rules that axe leaves off by default. */
async function seriousFindings() {
  const rules = { "target-size": { enabled: true }, "label-content-name-mismatch": { enabled: true } };
  await Promise.all(
    document
      .getAnimations()
      .filter((it) => it.effect.getTiming().iterations === 1)
      .map((it) => it.finished),
  );
  const { violations, passes } = await globalThis.axe.run({ rules });
  const idle = ["color-contrast", "target-size"].find((rule) => !passes.some(({ id }) => id === rule));
  if (idle) return [`${idle} has judged nothing`];
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
    );
}

/** In light and in dark. */
export async function findingsOf(page) {
  if (!(await page.evaluate(() => "axe" in globalThis))) await page.evaluate(axe.source);
  const findings = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    findings.push(...(await page.evaluate(seriousFindings)).map((text) => `${colorScheme}: ${text}`));
  }
  return findings;
}

export const assertAccessible = async (page) => assert.deepEqual(await findingsOf(page), []);
