// Holds what is on a page to axe-core's rules.
import assert from 'node:assert/strict';
import axe from 'axe-core';

/** In both themes. `what` names the screen in a failure. */
export async function assertAccessible(page, what) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const { dataset } = document.documentElement;
    const before = dataset.theme;
    const found = [];
    for (const theme of ['light', 'dark']) {
      dataset.theme = theme;
      // Only colours differ between the themes.
      const only = theme === 'dark' ? { runOnly: ['color-contrast', 'link-in-text-block'] } : {};
      const options = { resultTypes: ['violations'], preload: false, ...only };
      for (const { id, nodes } of (await window.axe.run(options)).violations) {
        found.push(`${theme}: ${id}: ${nodes.map(({ target }) => target).join(' | ')}`);
      }
    }
    dataset.theme = before;
    return found;
  });
  assert.deepEqual(faults, [], what);
}
