// The page in view as a picture, to save or print. It copies the panes as they are on the screen,
// and never names the recording, so that it holds nothing that its reader could not see.
import { h } from '../lib/dom.js';
import { clockTime } from './format.js';
import { INK, onWhitePaper } from './ink.js';
import { freshContext } from './pane.js';
import { endOf } from './spans.js';

/** @import {Recording, Span} from '../lib/types.js' */

/** What a picture needs of a viewer.
 * @typedef {object} Subject
 * @property {HTMLElement} element
 * @property {Recording | null} recording
 * @property {Span} page
 * @property {boolean} isDrawn
 * @property {() => string} caption The settings in words.
 * @property {{caption: () => string}} tools Names the components that are taken out.
 * @property {() => void} drawNow Draws without waiting for the next frame.
 * @property {(text: string) => void} say */

/** In CSS pixels. */
const MARGIN = 12;
const LINE_HEIGHT = 20;
const CAPTION_FONT = '14px system-ui, sans-serif';

/** @param {Subject} viewer
 * @param {Recording} recording */
function captionOf(viewer, recording) {
  const { page } = viewer;
  const times = [page.start, Math.min(endOf(page), recording.duration)];
  const decimals = times.every(Number.isInteger) ? 0 : 2;
  const facts = [
    recording.simulated && 'Simulated',
    times.map((time) => clockTime(time, decimals)).join(' – '),
    viewer.caption(),
  ];
  return [
    facts.filter(Boolean).join(' · '),
    viewer.tools.caption(),
    viewer.element.querySelector('.viewer-notes')?.textContent ?? '',
    'Negative is up. Millimetres are those of the screen: measure this picture by its scale bar.',
  ];
}

/** @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} width */
function wrap(context, text, width) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.match(/\S+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length === 0 || context.measureText(longer).width > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

/** @param {CanvasRenderingContext2D} context In the window's coordinates.
 * @param {Element} label */
function copyText(context, label) {
  const room = label.getBoundingClientRect();
  const range = document.createRange();
  const texts = document.createTreeWalker(label, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode;
    range.selectNode(text);
    const { left, top, width, height } = range.getBoundingClientRect();
    if (width === 0) continue;
    const style = getComputedStyle(/** @type {Element} */ (text.parentElement));
    context.font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    context.fillStyle = label.classList.contains('aimed') ? INK.trace : style.color;
    context.fillText(text.textContent ?? '', left, top + height / 2, room.right - left + 1);
    if (style.textDecorationLine === 'line-through') {
      context.fillRect(left, top + height / 2, width, 1);
    }
  }
  // The scale bar does not hold for a row that has a sensitivity of its own.
  const sensitivity = label.getAttribute('data-sensitivity');
  if (!sensitivity) return;
  const style = getComputedStyle(label, '::after');
  context.save();
  context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  context.fillStyle = style.color;
  context.textAlign = 'right';
  const { right, bottom } = range.getBoundingClientRect();
  context.fillText(sensitivity, right, bottom + 4, right - room.left);
  context.restore();
}

/** The scalp map under the pointer is enlarged on the screen; here it is like the others.
 * @param {CanvasRenderingContext2D} context In the window's coordinates.
 * @param {Element} pane */
function copyMaps(context, pane) {
  const maps = [...pane.querySelectorAll('.pane-label')].flatMap((label) => {
    const canvas = label.querySelector('canvas');
    return canvas ? [{ canvas, row: label.getBoundingClientRect() }] : [];
  });
  const [usual] = maps
    .map(({ canvas }) => canvas.getBoundingClientRect())
    .sort((a, b) => a.width - b.width);
  context.imageSmoothingQuality = 'high';
  for (const { canvas, row } of maps) {
    const top = row.top + (row.height - usual.height) / 2;
    context.drawImage(canvas, usual.left, top, usual.width, usual.height);
  }
}

/** @param {CanvasRenderingContext2D} context In the window's coordinates.
 * @param {Element} pane */
function copyPane(context, pane) {
  const frame = pane.getBoundingClientRect();
  context.save();
  context.beginPath();
  context.rect(frame.left, frame.top, pane.clientWidth, frame.height); // A canvas may be wider.
  context.clip();
  for (const label of pane.querySelectorAll('.pane-label')) copyText(context, label);
  copyMaps(context, pane);
  context.imageSmoothingEnabled = false;
  for (const canvas of pane.querySelectorAll('.pane-plot canvas')) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    if (width > 0 && height > 0)
      context.drawImage(/** @type {HTMLCanvasElement} */ (canvas), left, top, width, height);
  }
  context.restore();
}

/** Null while no traces are drawn.
 * @param {Subject} viewer */
function pictureOf(viewer) {
  viewer.drawNow();
  const panes = viewer.element.querySelector('.viewer-panes');
  if (!viewer.isDrawn || !viewer.recording || !panes) return null;
  const { left, top, width, height } = panes.getBoundingClientRect();
  const caption = captionOf(viewer, viewer.recording);
  const canvas = h('canvas', { role: 'img', 'aria-label': caption.join(' ') });
  const ruler = freshContext(canvas, 1, 1);
  ruler.font = CAPTION_FONT;
  const lines = caption.flatMap((text) => wrap(ruler, text, width - 2 * MARGIN));
  const fullHeight = height + MARGIN + lines.length * LINE_HEIGHT;

  const context = freshContext(canvas, width, fullHeight);
  canvas.removeAttribute('style');
  context.fillStyle = INK.paper;
  context.fillRect(0, 0, width + 1, fullHeight + 1);
  context.fillStyle = INK.second;
  context.fillRect(0, Math.ceil(height) + 1, width, 1);
  context.fillStyle = INK.trace;
  context.font = CAPTION_FONT;
  lines.forEach((line, i) =>
    context.fillText(line, MARGIN, height + MARGIN / 2 + (i + 0.5) * LINE_HEIGHT),
  );
  context.translate(-left, -top);
  for (const pane of panes.querySelectorAll('.pane')) copyPane(context, pane);
  return canvas;
}

/** Download the page as a PNG file, in the screen's own pixels and colours.
 * @param {Subject} viewer */
export function savePage(viewer) {
  const download = `eeg-at-${Math.floor(viewer.page.start)}s.png`;
  pictureOf(viewer)?.toBlob((blob) => {
    if (!blob) return viewer.say('The browser could not make the picture.');
    const href = URL.createObjectURL(blob);
    h('a', { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

/** @param {Subject} viewer One that printsAsPage(). */
export function printPage(viewer) {
  if (viewer.isDrawn) print();
}

/** Until the signal, any Print command gives the viewer's page alone, on white paper.
 * @param {Subject} viewer
 * @param {AbortSignal} signal */
export function printsAsPage(viewer, signal) {
  const styles = h('link', { rel: 'stylesheet', href: new URL('print.css', import.meta.url) });
  document.head.append(styles);
  /** @type {HTMLCanvasElement | null} */
  let sheet = null;
  const before = () => {
    sheet?.remove();
    if (viewer.element.getClientRects().length === 0) return;
    sheet = onWhitePaper(() => pictureOf(viewer));
    viewer.drawNow();
    if (!sheet) return;
    sheet.className = 'printed-page';
    document.body.append(sheet);
  };
  addEventListener('beforeprint', before, { signal });
  addEventListener('afterprint', () => sheet?.remove(), { signal });
  signal.addEventListener('abort', () => {
    styles.remove();
    sheet?.remove();
  });
}
