// The voltage over the scalp at one instant, against the average of the electrodes.
import { fill, h } from '../../lib/dom.js';
import { clockTime } from '../format.js';
import { INK } from '../paint.js';
import { AXIS_HEIGHT, freshContext } from '../pane.js';
import { fieldColour, paintHead } from '../scalp-map.js';
import { endOf } from '../spans.js';
import { centred, filteredTrace } from '../traces.js';
import { figure, valueAt } from './measure.js';
import { treatmentText } from './probe.js';
import { mapSites } from './scalp-field.js';

/** @import {Pane} from '../pane.js' */
/** @import {Site} from '../scalp-map.js' */
/** @import {Trace} from '../traces.js' */
/** @import {Scene, Target} from './probe.js' */

/** In CSS pixels. */
const HEAD = 232;
const SCALE_HEIGHT = 30;
/** More names than this would cover the map. */
const MOST_NAMES = 27;

/** The next of 5, 10, 15, 20, 30, 50, 70, 100, 150, ...
 * @param {number} microvolts */
function roundLimit(microvolts) {
  const least = Math.max(5, microvolts);
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 1.5, 2, 3, 5, 7].find((step) => step * decade >= least) ?? 10);
}

/** @param {CanvasRenderingContext2D} context
 * @param {number} limit */
function paintScale(context, limit) {
  const gradient = context.createLinearGradient(0, 0, HEAD, 0);
  for (const level of [-1, 0, 1]) {
    gradient.addColorStop((level + 1) / 2, `rgb(${fieldColour(level)})`);
  }
  context.fillStyle = gradient;
  context.fillRect(0, HEAD + 4, HEAD, 9);
  context.fillStyle = INK.text;
  /** @type {[CanvasTextAlign, number, string, string][]} */
  const marks = [
    ['left', 0, `−${limit} µV`, 'Left'],
    ['center', HEAD / 2, '0', ''],
    ['right', HEAD, `+${limit} µV`, 'Right'],
  ];
  for (const [align, x, value, side] of marks) {
    context.textAlign = align;
    context.fillText(value, x, HEAD + 22);
    context.fillText(side, x, 30);
  }
}

/** The head, its electrodes' names and a scale. Gives the lowest site and the highest.
 * @param {HTMLCanvasElement} canvas
 * @param {Site[]} sites In microvolts. */
export function paintVoltages(canvas, sites) {
  const sorted = [...sites].sort((a, b) => a.value - b.value);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const limit = roundLimit(Math.max(-low.value, high.value));
  const named = sorted.map((site) =>
    sites.length <= MOST_NAMES || site === low || site === high ? site : { ...site, name: '' },
  );
  const context = freshContext(canvas, HEAD, HEAD + SCALE_HEIGHT);
  paintHead(context, HEAD, named, limit);
  paintScale(context, limit);
  return [low, high];
}

export class VoltageMap {
  #canvas = h('canvas', { role: 'img', 'aria-label': 'Voltage over the scalp, nose at the top' });
  #result = h('p', { class: 'tool-result' });
  #note = h('p', { class: 'tool-note' });
  element = h('div', { class: 'voltage-map' }, this.#canvas, this.#result, this.#note);
  #time = NaN;
  /** Each electrode's filtered page, so that moving the cursor filters nothing.
   * @type {WeakMap<Scene, Trace[]>} */
  #traces = new WeakMap();

  /** @param {Scene} scene
   * @param {Target | null} target */
  show(scene, target) {
    const { recording, page, chunks, filters, spell } = scene;
    this.#time = target?.at ?? page.start + page.duration / 2;
    const electrodes = mapSites(recording.channels);
    if (typeof electrodes === 'string') return this.#explain(electrodes);
    const traces =
      this.#traces.get(scene) ??
      electrodes.map(({ index }) => {
        const terms = [{ index, weight: 1 }];
        const trace = filteredTrace(chunks, terms, page.start, endOf(page), filters);
        // With no LFF the traces are drawn about their means over the page, and so is the map.
        return filters.lff ? trace : centred(trace);
      });
    this.#traces.set(scene, traces);
    const values = traces.map((trace) => valueAt(trace, this.#time));
    const mean = values.reduce((a, b) => a + b) / values.length;
    const when = clockTime(this.#time, 3);
    if (Number.isNaN(mean)) return this.#explain(`Nothing was recorded at ${when}.`);

    const sites = electrodes.map(({ place, name }, i) => ({
      place,
      name: spell(name),
      value: values[i] - mean,
    }));
    this.#canvas.hidden = false;
    const [lowest, highest] = paintVoltages(this.#canvas, sites).map(
      ({ name, value }) => `${name} ${figure(value)}\u00a0µV`,
    );
    const text = `At ${when}: lowest ${lowest}, highest ${highest}.`;
    fill(this.#result, text);
    fill(
      this.#note,
      `Against the average of ${sites.length} electrodes. `,
      treatmentText(filters, traces[0].rate, scene.removed),
      ' Click or drag on the traces to move it.',
    );
    return text;
  }

  /** @param {CanvasRenderingContext2D} context
   * @param {Pane} pane */
  paint(context, pane) {
    if (this.#canvas.hidden) return;
    context.fillStyle = INK.accent;
    context.fillRect(Math.round(pane.x(this.#time)), 0, 1, pane.height - AXIS_HEIGHT);
  }

  /** @param {string} text */
  #explain(text) {
    this.#canvas.hidden = true;
    fill(this.#result, text);
    fill(this.#note);
    return text;
  }
}
