// Reading the report's tabs and charts.
import { rowsOf } from './pages.js';

export const chart = (page, name) => page.getByRole('figure', { name, exact: true });

/** Waits until the tab is drawn, after a click on it or a change of any choice. */
export const drawnTab = (page, name) => page.locator(`[data-tab="${name}"]`).waitFor();

export async function openTab(page, name) {
  const tabs = page.getByRole('navigation', { name: 'Parts of the report' });
  await tabs.getByRole('link', { name, exact: true }).click();
  await drawnTab(page, name);
}

/** The words drawn in each row of a forest plot. */
export async function forestRows(page, name) {
  await chart(page, name).waitFor();
  return chart(page, name).evaluate((figure) =>
    [...figure.querySelectorAll('svg > g')].map((row) =>
      [...row.querySelectorAll('text')].map((text) => text.textContent),
    ),
  );
}

/** The rows of a chart's table. */
export async function chartTable(page, name) {
  await chart(page, name).getByText('As a table').click();
  return rowsOf(chart(page, name), name);
}

/** Rows of text, with each figure's interval taken off. */
export const pointsOnly = (rows) =>
  rows.map((row) => row.map((cell) => cell.replace(/ \((no interval|\S+ to \S+)\)$/, '')));

/** A forest plot as {label: 'value note'}. */
export async function forestValues(page, name) {
  const rows = pointsOnly(await forestRows(page, name));
  return Object.fromEntries(rows.map(([label, ...rest]) => [label, rest.join(' ')]));
}
