// The spectrum of one row, over a selection or else the whole page.
import { fill, h } from '../../lib/dom.js';
import { clockTime } from '../format.js';
import { INK } from '../paint.js';
import { freshContext } from '../pane.js';
import { endOf } from '../spans.js';
import { filteredTrace } from '../traces.js';
import { figure, indexAt, unitText } from './measure.js';
import { treatmentText } from './probe.js';
import { BANDS, bandPower, peakFrequency, powerSpectrum } from './spectrum.js';

/** @import {Span} from '../../lib/types.js' */
/** @import {Pane} from '../pane.js' */
/** @import {Scene, Target} from './probe.js' */
/** @import {Spectrum} from './spectrum.js' */

/** In CSS pixels: the canvas, and the plot's edges in it. */
const [WIDTH, HEIGHT] = [320, 170];
const [LEFT, RIGHT, TOP, BOTTOM] = [28, WIDTH - 20, 22, HEIGHT - 18];
const DECIBELS_SHOWN = 50;
const [LOWEST_HZ, HIGHEST_HZ] = [0.5, 70];
const UNFILTERED = { lff: null, hff: null, notch: null };

/** @param {HTMLCanvasElement} canvas
 * @param {Spectrum} spectrum
 * @param {number} highest In Hz.
 * @param {string} unit */
function paintSpectrum(canvas, { density, step }, highest, unit) {
  const context = freshContext(canvas, WIDTH, HEIGHT);
  const levels = density.slice(0, Math.floor(highest / step) + 1).map((p) => 10 * Math.log10(p));
  const top = 10 * Math.ceil(Math.max(-20, ...levels) / 10);
  /** @param {number} hertz */
  const x = (hertz) => LEFT + (Math.min(hertz, highest) / highest) * (RIGHT - LEFT);
  /** @param {number} level */
  const y = (level) => TOP + Math.min(1, (top - level) / DECIBELS_SHOWN) * (BOTTOM - TOP);
  context.fillStyle = INK.blank;
  for (const [, from, to] of BANDS.filter((_, i) => i % 2)) {
    context.fillRect(x(from), TOP, x(to) - x(from), BOTTOM - TOP);
  }
  context.textAlign = 'right';
  for (let level = top; level >= top - DECIBELS_SHOWN; level -= 10) {
    context.fillStyle = INK.second;
    context.fillRect(LEFT, Math.round(y(level)), RIGHT - LEFT, 1);
    context.fillStyle = INK.text;
    context.fillText(String(level).replace('-', '−'), LEFT - 4, y(level));
  }
  context.fillText('Hz', WIDTH, BOTTOM);
  context.textAlign = 'center';
  for (let hertz = 0; hertz <= highest; hertz += highest > 20 ? 10 : 2) {
    context.fillRect(Math.round(x(hertz)), BOTTOM, 1, 4);
    context.fillText(String(hertz), x(hertz), BOTTOM + 12);
  }
  context.textAlign = 'left';
  context.fillText(`dB over 1 ${unit}²/Hz`, 0, 8);
  context.beginPath();
  levels.forEach((level, i) => context.lineTo(x(i * step), y(level)));
  context.strokeStyle = INK.accent;
  context.lineWidth = 1.5;
  context.lineJoin = 'round';
  context.stroke();
}

/** @param {Spectrum} spectrum
 * @param {number} highest In Hz.
 * @param {string} unit */
function bandTable(spectrum, highest, unit) {
  const total = bandPower(spectrum, LOWEST_HZ, highest);
  const bands = BANDS.filter(([, from]) => from < highest).map(([name, from, to]) => {
    const end = Math.min(to, highest);
    return { name, range: `${from}–${end}`, power: bandPower(spectrum, from, end) };
  });
  /** @type {(title: string, cell: (band: (typeof bands)[0]) => string) => HTMLElement} */
  const row = (title, cell) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, title),
      bands.map((band) => h('td', {}, cell(band))),
    );
  return [
    h(
      'tr',
      {},
      h('td'),
      bands.map(({ name }) => h('th', { scope: 'col' }, name)),
    ),
    row('Hz', ({ range }) => range),
    row(`${unit}²`, ({ power }) => figure(power)),
    row('%', ({ power }) => (total > 0 ? ((100 * power) / total).toFixed(0) : '–')),
  ];
}

export class SpectrumView {
  #canvas = h('canvas', { role: 'img', 'aria-label': 'Power against frequency' });
  #result = h('p', { class: 'tool-result' });
  #bands = h('table', { 'aria-label': 'Power in bands' });
  #note = h('p', { class: 'tool-note' });
  element = h('div', { class: 'spectrum' }, this.#result, this.#canvas, this.#bands, this.#note);
  /** @type {(Span & {row: number}) | null} */
  #shown = null;

  /** @param {Scene} scene
   * @param {Target | null} target */
  show({ rows, chunks, page, recording, filters: chosen, removed, spell }, target) {
    const row = Math.max(0, target?.row ?? 0);
    const { label, terms, unit } = rows[row];
    const span = target?.duration ? target : page;
    const end = Math.min(endOf(span), recording.duration);
    this.#shown = { start: span.start, duration: span.duration, row };
    const filters = unit === 'uV' ? chosen : UNFILTERED;
    const trace = filteredTrace(chunks, terms, page.start, endOf(page), filters);
    const samples = trace.samples.subarray(indexAt(trace, span.start), indexAt(trace, end) + 1);
    const spectrum = powerSpectrum(samples, trace.rate);
    const subject = `${spell(label)}, ${clockTime(span.start, 1)} – ${clockTime(end, 1)}`;
    const hint = 'Drag over a stretch of a row, or click a row for the whole page.';
    let text = `${subject}: too few unbroken samples for a spectrum.`;
    this.#canvas.hidden = this.#bands.hidden = !spectrum;
    fill(this.#note, hint);
    if (spectrum) {
      const highest = Math.min(HIGHEST_HZ, trace.rate / 2);
      const peak = peakFrequency(spectrum, LOWEST_HZ, highest);
      text = `${subject}: ${peak ? `peak at ${peak.toFixed(1)} Hz` : 'no peak'}.`;
      paintSpectrum(this.#canvas, spectrum, highest, unitText(unit));
      fill(this.#bands, bandTable(spectrum, highest, unitText(unit)));
      const treatment = treatmentText(filters, trace.rate, removed);
      fill(this.#note, `${treatment} Resolution ${spectrum.resolution.toFixed(1)} Hz. ${hint}`);
    }
    fill(this.#result, text);
    return text;
  }

  /** @param {CanvasRenderingContext2D} context
   * @param {Pane} pane */
  paint(context, pane) {
    if (!this.#shown) return;
    const { start, row } = this.#shown;
    const width = pane.x(endOf(this.#shown)) - pane.x(start);
    context.fillStyle = INK.accent;
    context.globalAlpha = 0.16;
    context.fillRect(pane.x(start), pane.y(row) - pane.pitch / 2, width, pane.pitch);
    context.globalAlpha = 1;
    context.strokeStyle = INK.accent;
    context.lineWidth = 2;
    context.strokeRect(pane.x(start), pane.y(row) - pane.pitch / 2, width, pane.pitch);
  }
}
