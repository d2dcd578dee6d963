// The page saved as PNG, and printed.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { eegnet, scratch } from '../support/program.js';
import { readingRoom } from './reading-room.js';
import { drawMark, drawnPage, press, splitStretch } from './reading.js';

const room = readingRoom();

/** A scorer's marking screen, on a simulated recording whose name gives its content away. */
async function markingScreen(options) {
  const file = join(scratch(), 'clip.edf');
  assert.equal(eegnet(['simulate', file]).status, 0);
  const dataset = await room.dataset();
  const path = `/datasets/${dataset.id}/recordings?name=left-temporal-spikes.edf`;
  await room.server.admin.post(path, readFileSync(file));
  const trial = await room.trial({ mode: 'annotate', dataset_ids: [dataset.id] });
  return room.visit(room.reader, `/trials/${trial.id}/mark`, options);
}

/** Runs in the page: how a PNG compares with the panes on the screen. */
async function compare(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const picture = await createImageBitmap(new Blob([bytes]));
  const pixelsOf = (width, height, paint) => {
    const context = new OffscreenCanvas(width, height).getContext('2d');
    paint(context);
    return context.getImageData(0, 0, width, height).data;
  };
  const origin = document.querySelector('.viewer-panes').getBoundingClientRect();
  const cut = (frame) => {
    const box = [frame.left - origin.left, frame.top - origin.top, frame.width, frame.height];
    const [left, top, width, height] = box.map((size) => Math.round(size * devicePixelRatio));
    return pixelsOf(width, height, (context) => context.drawImage(picture, -left, -top));
  };
  const inkIn = (frame) => cut(frame).filter((value, i) => i % 4 === 0 && value < 150).length;
  const plots = [...document.querySelectorAll('.pane-plot')].map((plot) => {
    const layers = [...plot.querySelectorAll('canvas')];
    // The plot may crop its canvases.
    const { left, top } = plot.getBoundingClientRect();
    const [width, height] = [plot.clientWidth, plot.parentElement.clientHeight];
    const screen = pixelsOf(width * devicePixelRatio, height * devicePixelRatio, (context) =>
      layers.forEach((layer) => context.drawImage(layer, 0, 0)),
    );
    const saved = cut({ left, top, width, height });
    let wrong = 0;
    for (let i = 0; i < screen.length; i++) if (!(Math.abs(screen[i] - saved[i]) <= 2)) wrong++;
    return wrong;
  });
  const labels = [...document.querySelectorAll('.pane-label')];
  return {
    width: picture.width / origin.width,
    wrongPixels: plots,
    blankLabels: labels.filter((label) => inkIn(label.getBoundingClientRect()) < 20).length,
    captionInk: inkIn({ left: origin.left, top: origin.bottom + 2, width: 400, height: 24 }),
  };
}

/** Gives the PDF as text, and the caption and colours of the picture that went into it. */
async function print(page) {
  await page.evaluate(() => {
    const look = () => {
      const sheet = document.querySelector('.printed-page');
      if (!sheet) return (window.printed = {});
      const { data } = sheet.getContext('2d').getImageData(0, 0, sheet.width, sheet.height);
      let [white, dark] = [0, 0];
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 2] === 255) white += 4 / data.length;
        if (data[i + 2] < 100) dark += 4 / data.length;
      }
      window.printed = { caption: sheet.ariaLabel, white, dark };
    };
    addEventListener('beforeprint', look, { once: true });
  });
  const pdf = (await page.pdf({ preferCSSPageSize: true })).toString('latin1');
  const [width, height] = /MediaBox \[0 0 ([\d.]+) ([\d.]+)/.exec(pdf).slice(1).map(Number);
  return { pdf, isLandscape: width > height, ...(await page.evaluate(() => window.printed)) };
}

test('a PNG holds the screen, and a print holds it on one white sheet', async () => {
  const page = await markingScreen({
    deviceScaleFactor: 2,
    viewport: { width: 1280, height: 800 },
  });
  await press(page, 'ArrowRight');
  await drawMark(page, { channel: 'F7-T7', start: 13, duration: 0.4 });
  await splitStretch(page, { start: 11, duration: 5 });
  await page.locator('.split-view .pane-label').first().click();
  await drawnPage(page);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.keyboard.press('Control+s'),
  ]);
  assert.match(download.suggestedFilename(), /^eeg-at-1\ds\.png$/);
  const saved = await page.evaluate(compare, readFileSync(await download.path(), 'base64'));
  assert.deepEqual([saved.width, saved.wrongPixels, saved.blankLabels], [2, [0, 0], 0]);
  assert.ok(saved.captionInk > 500);

  await page.getByRole('button', { name: 'Dark theme' }).click();
  await drawnPage(page);
  const traces = () =>
    page
      .locator('.pane-traces')
      .first()
      .evaluate((canvas) => canvas.toDataURL());
  const before = await traces();
  const { pdf, isLandscape, caption, white, dark } = await print(page);
  assert.ok(isLandscape);
  assert.equal(pdf.match(/\/Type \/Page\b/g).length, 1);
  assert.ok(/\/Subtype \/Image\s+\/Width \d{4}/.test(pdf), 'the traces keep their pixels');
  // The split stretch is tinted, and fills half of the picture.
  assert.ok(white > 0.35 && dark > 0.01 && dark < 0.15, `${white} white, ${dark} dark`);
  assert.match(caption, /^Simulated · 0:1.*7 µV\/mm.*IC1\b/);
  assert.doesNotMatch(caption, /left-temporal/);
  assert.ok((await traces()) === before, 'the screen is dark again');

  await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
  await page.emulateMedia({ media: 'print' });
  const shown = await page
    .locator('body *:visible')
    .evaluateAll((all) => all.map((e) => e.className));
  assert.deepEqual(shown, ['printed-page']);
  await page.emulateMedia({ media: null });

  await page.getByRole('link', { name: 'Home' }).click();
  await page.locator('.viewer').waitFor({ state: 'detached' });
  const home = await print(page);
  assert.deepEqual([home.isLandscape, home.caption], [false, undefined]);
});
