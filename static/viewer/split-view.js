// The independent components of a stretch, beside the traces and on their time axis.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { clockTime } from './format.js';
import { INK, paintPage } from './paint.js';
import { Pane } from './pane.js';
import { placeOf, scalpMap } from './scalp-map.js';
import { between, endOf } from './spans.js';
import { menu } from './toolbar.js';
import { summarise } from './traces.js';

/** @import {Components, Recording, Span} from '../lib/types.js' */
/** @import {Trace} from './traces.js' */

/** @type {Record<string, string>} */
const ESTIMATORS = { all_pairs: 'All pairs', neighbours: 'Neighbours' };
/** @type {Record<string, string>} */
const BACKENDS = { auto: 'Automatic', cpu: 'CPU', opencl: 'OpenCL' };

const LOWEST_ROW = 26;
/** In row heights: of one standard deviation, and the most that a peak may reach. */
const SPREAD_HEIGHT = 0.2;
const PEAK_HEIGHT = 1;

export class SplitView {
  /** What is split; null while closed.
   * @type {{recording: Recording, span: Span} | null} */
  subject = null;

  #options = { estimator: 'all_pairs', backend: 'auto' };
  /** @type {(Trace & {peak: number})[]} */
  #components = [];
  #request = new AbortController();
  #report = h('div', { class: 'split-report', role: 'status' });

  /** @param {{redraw: () => void, close: () => void}} host
   * @param {AbortSignal} signal */
  constructor({ redraw, close }, signal) {
    this.redraw = redraw;
    this.pane = new Pane(LOWEST_ROW, redraw, signal);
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
    signal.addEventListener('abort', () => this.#request.abort());
  }

  /** Reading goes on while the server works; a newer stretch cancels an older one.
   * @param {Recording} recording
   * @param {Span} span */
  async open(recording, span) {
    this.#reset({ recording, span }, 'working');
    const { signal } = (this.#request = new AbortController());
    const stretch = `${clockTime(span.start, 1)} – ${clockTime(endOf(span), 1)}`;
    fill(this.#report, `Splitting ${stretch}…`);
    try {
      const body = { start: span.start, duration: span.duration, ...this.#options };
      const result = await api('POST', `/recordings/${recording.id}/ica`, body, { signal });
      if (!signal.aborted) this.#show(recording, stretch, result);
    } catch (/** @type {any} */ error) {
      if (signal.aborted) return;
      this.element.dataset.state = 'failed';
      fill(
        this.#report,
        h('strong', { class: 'split-problem' }, `No components: ${error.message}`),
      );
    }
  }

  close() {
    this.#reset(null, 'closed');
  }

  /** @param {Span} page */
  paint(page) {
    if (!this.subject) return;
    const { pane } = this;
    const { span } = this.subject;
    pane.start = page.start;
    pane.seconds = page.duration;
    pane.measure();
    const text = 'Outside the stretch';
    const outside = [
      between(0, span.start),
      between(endOf(span), Math.max(endOf(span), endOf(page))),
    ];
    const lines = this.#components.map((component) => ({
      ...component,
      baseline: 0,
      gain: pane.pitch * Math.min(SPREAD_HEIGHT, PEAK_HEIGHT / component.peak),
      colour: INK.trace,
    }));
    paintPage(
      pane,
      outside.map((blank) => ({ ...blank, text })),
      lines,
    );
  }

  /** @param {{recording: Recording, span: Span} | null} subject
   * @param {string} state */
  #reset(subject, state) {
    this.#request.abort();
    this.subject = subject;
    this.element.hidden = this.bar.hidden = !subject;
    this.element.dataset.state = state;
    this.#components = [];
    this.pane.setRows([]);
    this.redraw();
  }

  /** @param {Recording} recording
   * @param {string} stretch
   * @param {Components} result */
  #show({ channels }, stretch, result) {
    const used = result.indices.map((index) => channels[index]);
    const places = used.map((channel) => placeOf(channels, channel));
    this.#components = result.components.map((values) => {
      const samples = Float64Array.from(values);
      return { rate: result.rate, start: result.start, samples, peak: summarise(samples).peak };
    });
    this.pane.setRows(
      result.variance_shares.map((share, k) => {
        const weights = result.mixing.map((row) => row[k]);
        const strongest = result.channels[weights.indexOf(Math.max(...weights))];
        const percent =
          share < 0.001 ? '<0.1%' : `${(100 * share).toFixed(share < 0.0995 ? 1 : 0)}%`;
        const title = `Component ${k + 1}: ${percent} of the variance, strongest at ${strongest}`;
        const text = h('span', {}, h('b', {}, `IC${k + 1}`), h('small', {}, percent));
        return { chain: 0, label: h('div', { title }, text, scalpMap(places, weights)) };
      }),
    );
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
    this.redraw();
  }
}
