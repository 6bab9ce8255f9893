import axe from 'axe-core';
import { expect } from 'vitest';

/** Fails on any serious or critical violation in the page as it is now. */
export async function expectAccessible({ page }, state, exclude = []) {
  await page.evaluate(axe.source);
  const violations = await page.evaluate(async (selectors) => {
    await Promise.allSettled(document.getAnimations().map(({ finished }) => finished));
    return (await window.axe.run({ exclude: selectors }, { preload: false })).violations;
  }, exclude);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect
    .soft(
      serious.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      ),
      state,
    )
    .toEqual([]);
}
