// uPlot, drawing the viewer's samples at the viewer's size, with everything in its favour: the
// samples come filtered and placed, its scales are fixed, it has no axes, grid, cursor or legend,
// and its lines are one device pixel wide, which is the browser's fast path.
import { join } from 'node:path';
import { applyFilters, designFilters } from '../../static/viewer/filters.js';
import { root } from '../support/program.js';

const PAGE_SECONDS = 10;
const PIXELS_PER_MICROVOLT = 96 / 25.4 / 7;

/** Runs in the page. */
function plot({ pages, width, height }) {
  const times = Float64Array.from(pages[0][0].keys());
  const data = pages.map((rows) => [times, ...rows.map((row) => Float64Array.from(row))]);
  const line = { stroke: '#14181f', width: 1 / devicePixelRatio, points: { show: false } };
  const options = {
    width,
    height,
    pxAlign: false,
    legend: { show: false },
    cursor: { show: false },
    axes: [{ show: false }, { show: false }],
    scales: { x: { time: false }, y: { auto: false, range: [0, height] } },
    series: [{}, ...pages[0].map(() => ({ ...line, auto: false, spanGaps: true }))],
  };
  const chart = new window.uPlot(options, data[0], document.body);
  let turns = 0;
  const turn = () => chart.batch(() => chart.setData(data[++turns % data.length]));
  document.addEventListener('keydown', () => requestAnimationFrame(turn));
}

/** A page on which any key turns to the block's next ten seconds, at the default settings. */
export async function openPeer(browser, screen, block, { width, height }) {
  const page = await (await browser.instance.newContext(screen)).newPage();
  const folder = join(root, 'node_modules', 'uplot', 'dist');
  await page.addStyleTag({ path: join(folder, 'uPlot.min.css') });
  await page.addScriptTag({ path: join(folder, 'uPlot.iife.min.js') });
  const rows = block.map(({ rate, samples }, row) => {
    const values = Float64Array.from(samples);
    applyFilters(values, designFilters({ lff: 1, hff: 70, notch: null }, rate));
    const baseline = height * (1 - (row + 1) / (block.length + 1));
    return Array.from(values, (value) => baseline - value * PIXELS_PER_MICROVOLT);
  });
  const size = PAGE_SECONDS * block[0].rate;
  const pages = Array.from({ length: rows[0].length / size }, (_, i) =>
    rows.map((row) => row.slice(i * size, (i + 1) * size)),
  );
  const settings = JSON.stringify({ pages, width, height });
  await page.evaluate(`(${plot})(${settings})`);
  return page;
}
