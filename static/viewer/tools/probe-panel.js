// The panel of the ruler, the voltage map or the spectrum, whichever is in use, and where that is.
import { fill, h } from '../../lib/dom.js';
import { traceKey } from '../channels.js';
import { endOf } from '../spans.js';
import { holds } from './probe.js';
import { Ruler } from './ruler.js';
import { SpectrumView } from './spectrum-view.js';
import { VoltageMap } from './voltage-map.js';

/** @import {Pane} from '../pane.js' */
/** @import {Probe, Scene, Target} from './probe.js' */

export const PROBE_TITLES = { ruler: 'Ruler', map: 'Voltage map', spectrum: 'Spectrum' };

/** @typedef {keyof typeof PROBE_TITLES} ProbeName */

/** In CSS pixels: the least room between the panel and what is being measured. */
const CLEARANCE = 40;

export class ProbePanel {
  /** @type {Record<ProbeName, Probe>} */
  #probes = { ruler: new Ruler(), map: new VoltageMap(), spectrum: new SpectrumView() };
  /** @type {ProbeName | null} */
  #name = null;
  /** @type {Scene | null} */
  #scene = null;
  /** Its row is known by `trace`, as a change of montage may move it or take it away.
   * @type {(Target & {trace: string}) | null} */
  #target = null;
  #title = h('b');
  #body = h('div', { class: 'tool-body' });

  /** @param {() => void} close */
  constructor(close) {
    const button = h('button', { type: 'button', 'aria-label': 'Close tool', onclick: close }, '×');
    this.element = h(
      'section',
      { class: 'tool-panel', hidden: true },
      h('div', { class: 'tool-title' }, this.#title, button),
      this.#body,
    );
  }

  /** The place carries over from one tool to the next.
   * @param {ProbeName | null} name Null closes the panel. */
  use(name) {
    this.#name = name;
    this.element.hidden = !name;
    if (!name) return void (this.#target = null);
    this.element.ariaLabel = this.#title.textContent = PROBE_TITLES[name];
    fill(this.#body, this.#probes[name].element);
  }

  /** @param {Scene | null} scene */
  setScene(scene) {
    this.#scene = scene;
    this.show();
  }

  /** Start at a place, unless the user has chosen one.
   * @param {Target} target */
  begin(target) {
    if (!this.#target) this.moveTo(target);
  }

  /** @param {Target} target */
  moveTo({ start, duration, row, at }) {
    const terms = this.#scene?.rows[row]?.terms;
    // A mark whose channel is not shown has no row, but its instant still serves.
    this.#target = { start, duration, row, at, trace: terms ? traceKey(terms) : '' };
    return this.show();
  }

  /** Work out the result, and give it in words. */
  show() {
    if (!this.#name) return '';
    const scene = this.#scene;
    // Figures from the last page must not stand beside the next.
    this.#body.classList.toggle('is-stale', !scene?.rows.length);
    if (!scene?.rows.length) return '';
    const target = this.#targetIn(scene);
    const text = this.#probes[this.#name].show(scene, target);
    if (target) this.#stepAside(scene.pane, target);
    return text;
  }

  /** @param {CanvasRenderingContext2D} context
   * @param {Pane} pane */
  paint(context, pane) {
    if (this.#name && this.#scene?.rows.length) this.#probes[this.#name].paint(context, pane);
  }

  /** On another page only the row is left of the target.
   * @param {Scene} scene
   * @returns {Target | null} */
  #targetIn({ rows, page }) {
    const target = this.#target;
    if (!target) return null;
    const row = rows.findIndex(({ terms }) => traceKey(terms) === target.trace);
    const span = row < 0 ? { start: target.at, duration: 0 } : target;
    const middle = page.start + page.duration / 2;
    if (!holds(page, span)) return { start: middle, duration: 0, at: middle, row };
    return { start: span.start, duration: span.duration, at: target.at, row };
  }

  /** Cross to the other side rather than cover the target.
   * @param {Pane} pane
   * @param {Target} target */
  #stepAside(pane, target) {
    const panel = this.element.getBoundingClientRect();
    const { left } = pane.plot.getBoundingClientRect();
    const [from, to] =
      this.#name === 'map' ? [target.at, target.at] : [target.start, endOf(target)];
    const [first, last] = [left + pane.x(from), left + pane.x(to)];
    if (last < panel.left - CLEARANCE || first > panel.right + CLEARANCE) return;
    this.element.classList.toggle('is-left', (first + last) / 2 > innerWidth / 2);
  }
}
