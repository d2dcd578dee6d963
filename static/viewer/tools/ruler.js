// The ruler. Its ends sit on samples of one trace, so it reads values, whatever the row's gain.
import { fill, h } from '../../lib/dom.js';
import { paintLabel } from '../boxes.js';
import { INK } from '../paint.js';
import { clamp, endOf } from '../spans.js';
import { figure, indexAt, measure, unitText } from './measure.js';

/** @import {Line} from '../paint.js' */
/** @import {Pane} from '../pane.js' */
/** @import {Scene, Target} from './probe.js' */

/** In CSS pixels: how far to each side of the pointer a steep trace still counts as under it. */
const REACH = 3;

/** @param {Pane} pane
 * @param {Line} line
 * @param {number} row
 * @param {number} value */
const yOf = (pane, line, row, value) => pane.y(row) + value * line.gain;

/** The row whose trace passes nearest to a point; large waves stray far from their own row.
 * @param {Scene} scene
 * @param {number} x
 * @param {number} y */
export function traceAt({ pane, lines }, x, y) {
  const distances = lines.map((line, row) => {
    if (!line) return Infinity;
    const [first, last] = [x - REACH, x + REACH].map((edge) => indexAt(line, pane.timeAt(edge)));
    const heights = line.samples.subarray(first, last + 1).map((v) => yOf(pane, line, row, v));
    const distance = Math.abs(y - clamp(y, Math.min(...heights), Math.max(...heights)));
    // Where traces cross, the nearer row wins.
    return Number.isNaN(distance) ? Infinity : distance + Math.abs(y - pane.y(row)) / 100;
  });
  const least = Math.min(...distances);
  return least < Infinity ? distances.indexOf(least) : pane.rowAt(y);
}

export class Ruler {
  element = h('div', { class: 'ruler' });
  /** @type {{line: Line, row: number, text: string,
   *   reading: NonNullable<ReturnType<typeof measure>>} | null} */
  #shown = null;

  /** @param {Scene} scene
   * @param {Target | null} target */
  show({ rows, lines, spell }, target) {
    const line = target?.duration ? lines[target.row] : null;
    const reading = target && line && measure(line, target);
    this.#shown = null;
    if (!target || !line || !reading?.duration) {
      const text = line && !reading ? 'Part of that was not recorded.' : 'Drag along a trace.';
      fill(this.element, h('p', {}, text));
      return text;
    }
    const { label, unit } = rows[target.row];
    /** @param {number} value */
    const amount = (value) => `${figure(value)} ${unitText(unit)}`;
    const facts = {
      Channel: spell(label),
      Time: `${Math.round(1000 * reading.duration)} ms`,
      'As one cycle': `${figure(1 / reading.duration)} Hz`,
      'End minus start': amount(reading.to - reading.from),
      'Peak to peak': amount(reading.high - reading.low),
    };
    const entries = Object.entries(facts);
    const list = entries.flatMap(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]);
    fill(this.element, h('dl', {}, list));
    const text = `${facts.Time} · ${facts['As one cycle']} · ${facts['Peak to peak']} p-p`;
    this.#shown = { line, row: target.row, text, reading };
    return entries.map((entry) => entry.join(' ')).join(', ');
  }

  /** @param {CanvasRenderingContext2D} context
   * @param {Pane} pane */
  paint(context, pane) {
    if (!this.#shown) return;
    const { line, row, text, reading } = this.#shown;
    const [left, right] = [pane.x(reading.start), pane.x(endOf(reading))];
    const [from, to, low, high] = [reading.from, reading.to, reading.low, reading.high].map((v) =>
      yOf(pane, line, row, v),
    );
    context.strokeStyle = context.fillStyle = INK.accent;
    context.lineWidth = 1;
    context.setLineDash([3, 2]);
    context.strokeRect(left, low, right - left, high - low);
    context.setLineDash([]);
    for (const [x, y] of [
      [left, from],
      [right, to],
    ]) {
      context.beginPath();
      context.arc(x, y, 3, 0, 2 * Math.PI);
      context.fill();
    }
    context.font = '600 12px system-ui, sans-serif';
    const x = Math.min(left, pane.width - context.measureText(text).width - 4);
    paintLabel(context, text, x, Math.max(10, Math.min(low, high) - 12), INK.accent);
  }
}
