// The independent components of a stretch, beside the traces and on their time axis.
import { requestBytes } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ComponentCache } from './component-cache.js';
import { ComponentMaps } from './component-maps.js';
import { clockTime } from './format.js';
import { INK, paintPage, readable } from './paint.js';
import { Pane } from './pane.js';
import { between, endOf } from './spans.js';
import { menu } from './toolbar.js';
import { summarise } from './traces.js';

/** @import {Components, Recording, Span} from '../lib/types.js' */
/** @import {Trace} from './traces.js' */

/** @typedef {object} SplitHost
 * @property {() => void} redraw
 * @property {() => void} close
 * @property {() => void} begin Other components are about to take the place of any shown.
 * @property {(result: Components, stretch: string, k: number) => void} toggle The user has picked
 *   component k, counted from 0. */

/** @type {Record<string, string>} */
const ESTIMATORS = { all_pairs: 'All pairs', neighbours: 'Neighbours' };
/** @type {Record<string, string>} */
const BACKENDS = { auto: 'Automatic', cpu: 'CPU', opencl: 'OpenCL' };

const REMOVED = '#d97706';
const LOWEST_ROW = 26;
/** In row heights: of one standard deviation, and the most that a peak may reach. */
const SPREAD_HEIGHT = 0.2;
const PEAK_HEIGHT = 1;
/** A drag that rests for this long is likely to end where it is. */
const REST_MS = 60;

/** @template T
 * @param {() => T} make Called at most once, when the value is first wanted. */
function lazily(make) {
  /** @type {T | undefined} */
  let value;
  return () => (value ??= make());
}

export class SplitView {
  /** What is split; null while closed.
   * @type {{recording: Recording, span: Span} | null} */
  subject = null;

  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  #options = { estimator: 'all_pairs', backend: 'auto' };
  /** Each gives its trace, and has then painted its map. Rows out of view cost nothing.
   * @type {(() => Trace & {peak: number})[]} */
  #components = [];
  #maps = new ComponentMaps();
  #cache = new ComponentCache((path, body, signal) => requestBytes('POST', path, body, signal));
  #restTimer = 0;
  /** The page beside which this subject was last painted.
   * @type {Span | null} */
  #page = null;
  #report = h('div', { class: 'split-report', role: 'status' });

  /** @param {SplitHost} host
   * @param {AbortSignal} signal */
  constructor(host, signal) {
    const { redraw, close } = (this.host = host);
    this.pane = new Pane(LOWEST_ROW, redraw, signal);
    const { plot } = this.pane;
    /** @param {MouseEvent} event */
    const rowOf = (event) => this.pane.rowAt(event.clientY - plot.getBoundingClientRect().top);
    plot.addEventListener('click', (event) => this.#buttons[rowOf(event)]?.click());
    plot.addEventListener('pointermove', (event) => this.pane.highlight(rowOf(event)));
    plot.addEventListener('pointerleave', () => this.pane.highlight(-1));
    /** @param {string} label
     * @param {'estimator' | 'backend'} name
     * @param {Record<string, string>} titles */
    const option = (label, name, titles) =>
      menu(label, Object.values(titles), (i) => {
        this.#options[name] = Object.keys(titles)[i];
        if (this.subject) this.open(this.subject.recording, this.subject.span);
      }).element;
    this.element = h(
      'section',
      { class: 'split-view', 'aria-label': 'Components', hidden: true },
      this.pane.element,
    );
    /** Goes below both panes, so that they keep one height. */
    this.bar = h(
      'div',
      { class: 'split-bar', hidden: true },
      this.#report,
      option('Estimator', 'estimator', ESTIMATORS),
      option('Back end', 'backend', BACKENDS),
      h('button', { type: 'button', onclick: close }, 'Close split view'),
    );
    signal.addEventListener('abort', () => this.#leave());
  }

  /** Reading goes on while the server works; a newer stretch cancels an older one.
   * @param {Recording} recording
   * @param {Span} span */
  async open(recording, span) {
    this.host.begin();
    clearTimeout(this.#restTimer);
    const subject = { recording, span };
    const answer = this.#cache.get(recording, span, this.#options);
    const stretch = `${clockTime(span.start, 1)} – ${clockTime(endOf(span), 1)}`;
    fill(this.#report, `Splitting ${stretch}…`);
    this.#reset(subject, 'working');
    try {
      const result = await answer;
      if (this.subject === subject) this.#show(recording, stretch, result);
    } catch (/** @type {any} */ error) {
      if (this.subject !== subject) return;
      this.element.dataset.state = 'failed';
      fill(
        this.#report,
        h('strong', { class: 'split-problem' }, `No components: ${error.message}`),
      );
    }
  }

  /** A stretch is being dragged over. Once the drag rests, ask for its components ahead of open().
   * @param {Recording} recording
   * @param {Span | null} span Null once the drag is over. */
  expect(recording, span) {
    if (span) this.#maps.prepare(recording.channels);
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      // Work that has been asked for comes first, and a driver cannot be interrupted.
      if (this.element.dataset.state === 'working' || this.#options.backend === 'opencl') return;
      if (!span) return this.#cache.leave();
      // A failure is reported if the stretch is ever opened, which asks again.
      Promise.resolve(this.#cache.get(recording, span, this.#options)).catch(() => {});
    }, REST_MS);
  }

  close() {
    this.#leave();
    this.#reset(null, 'closed');
  }

  /** Put the keyboard on the first component. Says whether there is one. */
  focus() {
    this.#buttons[0]?.focus();
    return this.#buttons.length > 0;
  }

  /** @param {Span} page
   * @param {number[]} removed The components that are out of the traces. */
  paint(page, removed) {
    if (!this.subject) return;
    const { pane } = this;
    const { span } = this.subject;
    this.#page = page;
    pane.start = page.start;
    pane.seconds = page.duration;
    pane.measure();
    const text = 'Outside the stretch';
    const outside = [
      between(0, span.start),
      between(endOf(span), Math.max(endOf(span), endOf(page))),
    ];
    this.#buttons.forEach((button, k) => (button.ariaPressed = String(removed.includes(k))));
    const lines = this.#components.map((prepare, k) => {
      const reach = (PEAK_HEIGHT + 1) * pane.pitch;
      if (pane.y(k) < -reach || pane.y(k) > pane.height + reach) return null;
      const component = prepare();
      return {
        ...component,
        gain: pane.pitch * Math.min(SPREAD_HEIGHT, PEAK_HEIGHT / component.peak),
        colour: removed.includes(k) ? readable(REMOVED) : INK.trace,
      };
    });
    paintPage(
      pane,
      outside.map((blank) => ({ ...blank, text })),
      lines,
    );
  }

  #leave() {
    clearTimeout(this.#restTimer);
    this.#cache.leave();
    this.subject = null;
  }

  /** @param {{recording: Recording, span: Span} | null} subject
   * @param {string} state */
  #reset(subject, state) {
    this.subject = subject;
    this.element.hidden = this.bar.hidden = !subject;
    this.element.dataset.state = state;
    this.#page = null;
    this.#components = [];
    this.#buttons = [];
    this.pane.setRows([]);
    this.host.redraw();
  }

  /** @param {Recording} recording
   * @param {string} stretch
   * @param {Components} result */
  #show({ channels }, stretch, result) {
    const used = result.indices.map((index) => channels[index]);
    const maps = this.#maps.begin(channels, result.indices, result.components.length);
    const weightsOf = (/** @type {number} */ k) => result.mixing.map((row) => row[k]);
    this.#components = result.components.map((values, k) =>
      lazily(() => {
        this.#maps.paint(k, weightsOf(k));
        const samples = new Float64Array(values);
        return { rate: result.rate, start: result.start, samples, peak: summarise(samples).peak };
      }),
    );
    this.#buttons = result.variance_shares.map((share, k) => {
      const weights = weightsOf(k);
      const strongest = result.channels[weights.indexOf(Math.max(...weights))];
      const percent = share < 0.001 ? '<0.1%' : `${(100 * share).toFixed(share < 0.0995 ? 1 : 0)}%`;
      const title = `IC${k + 1} ${percent} of the variance, strongest at ${strongest}: take it out`;
      return h(
        'button',
        {
          type: 'button',
          title,
          'aria-label': title,
          'aria-pressed': 'false',
          onclick: () => this.host.toggle(result, stretch, k),
          onkeydown: (/** @type {KeyboardEvent} */ event) => this.#onKey(event, k),
          // The keys stay with the page after a click.
          onmousedown: (/** @type {MouseEvent} */ event) => event.preventDefault(),
        },
        h('span', {}, h('b', {}, `IC${k + 1}`), ' ', h('small', {}, percent)),
        maps[k],
      );
    });
    this.pane.setRows(this.#buttons.map((label) => ({ chain: 0, label })));
    const isBipolar = used.some(({ electrode, referential }) => electrode && !referential);
    const notes = [...result.notes, isBipolar ? 'Maps show the weights of bipolar pairs.' : ''];
    fill(
      this.#report,
      `${count(result.components.length, 'component')} of ${stretch}, 1–70 Hz, each scaled to its row. `,
      `${ESTIMATORS[result.estimator]} on ${BACKENDS[result.backend]}, ${Math.round(result.compute_ms)} ms. `,
      !result.converged && h('strong', { class: 'split-problem' }, 'Did not converge. '),
      notes.join(' '),
    );
    this.element.dataset.state = 'ready';
    // The traces need no second drawing, unless a long report has taken room from them.
    if (this.#page && this.pane.isFitted) this.paint(this.#page, []);
    else this.host.redraw();
  }

  /** These keys are kept from the screen's shortcuts.
   * @param {KeyboardEvent} event
   * @param {number} k The component that has the focus. */
  #onKey(event, k) {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 0, ' ': 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    if (step !== 0) this.#buttons[k + step]?.focus();
    else if (!event.repeat) this.#buttons[k]?.click();
  }
}
