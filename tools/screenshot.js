// Rewrites the README's picture of the reading screen, on simulated EEG.
// Usage: make && node tools/screenshot.js
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchBrowser } from '../tests/browser/browser.js';
import { drawMark, drawnPage, outboxIs, splitStretch } from '../tests/browser/reading.js';
import { eegnet, root, scratch } from '../tests/support/program.js';
import { startServer } from '../tests/support/server.js';
import { openTrial } from '../tests/support/study.js';

const folder = scratch();
eegnet(['simulate', join(folder, 'clip.edf'), '--seed', '3', '--all-events']);
const stretch = { start: 12.1, duration: 4.8 };
const events = readFileSync(join(folder, 'clip_events.tsv'), 'utf8')
  .split('\n')
  .map((line) => line.split('\t'))
  .map(([start, duration, kind, channel]) => ({
    start: +start,
    duration: +duration,
    kind,
    channel,
  }))
  .filter(({ start }) => start > stretch.start && start < stretch.start + stretch.duration);

const server = await startServer();
const browser = await launchBrowser();
try {
  const reader = await server.addUser('reader1');
  const files = [readFileSync(join(folder, 'clip.edf'))];
  const name = 'Temporal spikes';
  const trial = await openTrial(server.admin, [reader], { name, files, mode: 'annotate_classify' });
  const page = await browser.signIn(server, reader);
  await page.goto(`/#${trial.path}/mark`);
  for (const event of events)
    await drawMark(page, { ...event, key: event.kind === 'blink' ? '1' : '3' });
  await splitStretch(page, stretch);
  await outboxIs(page, 'saved');
  await page.mouse.move(0, 0);
  await drawnPage(page);
  await page.screenshot({ path: join(root, 'docs', 'images', 'reading.png') });
} finally {
  await browser.close();
  await server.stop();
}
