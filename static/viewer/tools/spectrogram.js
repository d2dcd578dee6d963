// The whole recording's power over time, one strip a hemisphere, in line with the position bar.
import { api } from '../../lib/api.js';
import { fill, h } from '../../lib/dom.js';
import { clockTime } from '../format.js';
import { clamp, endOf } from '../spans.js';
import { partsOf, sidesOf } from './spectrogram-plan.js';

/** @import {Recording, Span} from '../../lib/types.js' */
/** @import {Viewer} from '../viewer.js' */
/** @import {Side} from './spectrogram-plan.js' */

/** @typedef {{start: number, step: number, frequency_step: number,
 *   columns: (number[] | null)[]}} Part */

const HIGHEST_HZ = 20;
/** A pixel of a strip for each half hertz from 0.5 Hz up. */
const LINES = 2 * HIGHEST_HZ;
/** Fixed, so that a colour means the same in every recording, and while one is loading. */
const [LOWEST_DB, HIGHEST_DB] = [-10, 35];
/** Evenly spaced, and ever lighter, so that the order holds without colour vision. */
const RAMP = [
  [8, 8, 40],
  [50, 50, 140],
  [30, 140, 150],
  [130, 205, 85],
  [255, 245, 130],
];
const JUMPS = 50;
/** In CSS pixels. */
const NARROWEST_TRACK = 150;

/** @param {number} decibels */
function colourOf(decibels) {
  const at = clamp((decibels - LOWEST_DB) / (HIGHEST_DB - LOWEST_DB), 0, 1) * (RAMP.length - 1);
  const below = Math.min(Math.floor(at), RAMP.length - 2);
  return RAMP[below].map((tone, i) => tone + (RAMP[below + 1][i] - tone) * (at - below));
}

/** @param {HTMLCanvasElement} canvas A pixel a column.
 * @param {Part} part */
function paintPart(canvas, { start, step, frequency_step: spacing, columns }) {
  if (columns.length === 0) return;
  const image = new ImageData(columns.length, LINES);
  columns.forEach((levels, x) => {
    for (let y = 0; levels && y < LINES; y++) {
      const level = levels[Math.round((HIGHEST_HZ - y / 2) / spacing)];
      if (level !== undefined) image.data.set([...colourOf(level), 255], 4 * (y * image.width + x));
    }
  });
  canvas.getContext('2d')?.putImageData(image, Math.round(start / step), 0);
}

/** Set an element over its share of the recording.
 * @param {HTMLElement} element
 * @param {Span} span
 * @param {number} duration */
function place(element, span, duration) {
  element.style.left = `${(100 * span.start) / duration}%`;
  element.style.width = `${(100 * (Math.min(endOf(span), duration) - span.start)) / duration}%`;
  return element;
}

export class Spectrogram {
  #viewer;
  /** @type {Recording | null} */
  #recording = null;
  #loading = new AbortController();
  #names = h('div', { class: 'spectrogram-names' });
  #marker = h('div', { class: 'spectrogram-page' });
  #strips = h('div', {
    class: 'spectrogram-strips',
    role: 'slider',
    'aria-label': 'Position in the spectrogram',
    tabindex: 0,
  });
  #status = h('div', { class: 'spectrogram-status' });
  #problem = h('div', { class: 'spectrogram-problem', role: 'status' });
  #resized = new ResizeObserver(() => this.#align());

  /** @param {Viewer} viewer
   * @param {AbortSignal} signal */
  constructor(viewer, signal) {
    this.#viewer = viewer;
    const ramp = `linear-gradient(to right, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;
    this.element = h(
      'section',
      { class: 'spectrogram', 'aria-label': 'Spectrogram', hidden: true },
      this.#names,
      this.#strips,
      h(
        'div',
        { class: 'spectrogram-key' },
        h('div', { class: 'spectrogram-ramp', style: { background: ramp } }),
        h('div', {}, h('span', {}, `−${-LOWEST_DB}`), h('span', {}, `${HIGHEST_DB} dB`)),
        'over 1 µV²/Hz',
        this.#status,
      ),
      this.#problem,
    );
    this.#listen();
    signal.addEventListener('abort', () => {
      this.#loading.abort();
      this.#resized.disconnect();
    });
  }

  get isOpen() {
    return !this.element.hidden;
  }

  toggle() {
    this.element.hidden = this.isOpen;
    this.#resized.disconnect();
    const track = this.#viewer.element.querySelector('.position-track');
    if (this.isOpen && track) for (const part of [track, this.element]) this.#resized.observe(part);
    // What is complete is kept for the next time.
    if (this.element.dataset.state !== 'ready') this.#show(null);
    this.paint();
  }

  /** A fiftieth of the recording, and at least a page.
   * @param {number} direction 1 or -1. */
  jump(direction) {
    const { page, recording } = this.#viewer;
    const seconds = Math.max(page.duration, Math.round((recording?.duration ?? 0) / JUMPS));
    this.#viewer.goTo(page.start + direction * seconds);
  }

  paint() {
    if (!this.isOpen) return;
    const { recording, page } = this.#viewer;
    if (recording !== this.#recording) this.#show(recording);
    if (!recording) return;
    place(this.#marker, page, recording.duration);
    this.#strips.ariaValueNow = String(page.start);
    this.#strips.ariaValueMax = String(recording.duration);
    this.#strips.ariaValueText = `${clockTime(page.start)} of ${clockTime(recording.duration)}`;
  }

  #listen() {
    const strips = this.#strips;
    /** @param {PointerEvent} event */
    const follow = (event) => {
      if (event.type === 'pointerdown' && event.button === 0) {
        strips.setPointerCapture(event.pointerId);
      }
      if (!strips.hasPointerCapture(event.pointerId) || !this.#recording) return;
      const { left, width } = strips.getBoundingClientRect();
      const time = clamp((event.clientX - left) / width, 0, 1) * this.#recording.duration;
      this.#viewer.goTo(Math.round(time - this.#viewer.page.duration / 2));
    };
    strips.addEventListener('pointerdown', follow);
    strips.addEventListener('pointermove', follow);
    // If a click took the focus, the arrows would then jump over unread pages.
    strips.addEventListener('mousedown', (event) => event.preventDefault());
    strips.addEventListener('keydown', (event) => {
      const which = ['ArrowLeft', 'ArrowRight'].indexOf(event.key);
      if (which < 0 || event.shiftKey || event.altKey) return;
      event.preventDefault();
      this.jump(which ? 1 : -1);
    });
  }

  #align() {
    const track = this.#viewer.element.querySelector('.position-track')?.getBoundingClientRect();
    if (!track) return;
    const left = track.left - this.element.getBoundingClientRect().left;
    this.element.style.gridTemplateColumns = `${left}px ${track.width}px minmax(0, 1fr)`;
  }

  /** @param {Recording | null} recording */
  #show(recording) {
    this.#loading.abort();
    this.#recording = recording;
    this.element.dataset.state = 'loading';
    for (const part of [this.#strips, this.#names, this.#status, this.#problem]) fill(part);
    if (!recording) return;
    const sides = sidesOf(recording.channels);
    if (sides.length === 0) return fill(this.#problem, 'This recording has no EEG to summarise.');
    const { duration, gaps } = recording;
    const { step, parts } = partsOf(duration, sides);
    const width = Math.ceil(duration / step);
    const style = {
      width: `${(100 * width * step) / duration}%`,
      // Shrinking without blending would drop columns, and a short seizure with them.
      'image-rendering': width <= NARROWEST_TRACK ? 'pixelated' : 'auto',
    };
    const canvases = sides.map(() => h('canvas', { width, height: LINES, style }));
    fill(
      this.#strips,
      canvases,
      gaps.map((gap) => place(h('div', { class: 'spectrogram-gap' }), gap, duration)),
      this.#marker,
    );
    fill(
      this.#names,
      sides.map(({ name, channels }) =>
        h(
          'div',
          { title: `Mean power of ${channels.join(', ')}` },
          h('b', {}, name),
          [`${HIGHEST_HZ} Hz`, '0'].map((text) => h('span', {}, text)),
        ),
      ),
    );
    this.#load(recording, sides, canvases, step, parts);
  }

  /** One request at a time, nearest to the page in view first.
   * @param {Recording} recording
   * @param {Side[]} sides
   * @param {HTMLCanvasElement[]} canvases One a side.
   * @param {number} step
   * @param {Span[]} parts */
  async #load(recording, sides, canvases, step, parts) {
    const { signal } = (this.#loading = new AbortController());
    /** @param {Span} part */
    const distance = (part) => Math.abs(part.start + part.duration / 2 - this.#viewer.page.start);
    try {
      for (const waiting = [...parts]; waiting.length > 0; waiting.shift()) {
        fill(this.#status, `Loading: ${Math.floor(100 * (1 - waiting.length / parts.length))}%`);
        const [{ start, duration }] = waiting.sort((a, b) => distance(a) - distance(b));
        for (const [i, { channels }] of sides.entries()) {
          const names = channels.map((name) => `&channel=${encodeURIComponent(name)}`).join('');
          const query = `start=${start}&duration=${duration}&step=${step}${names}`;
          const path = `/recordings/${recording.id}/spectrogram?${query}&version=${recording.version}`;
          paintPart(canvases[i], await api('GET', path, undefined, { signal }));
          signal.throwIfAborted();
        }
      }
      this.element.dataset.state = 'ready';
      fill(this.#status, 'Of the raw signals');
    } catch (/** @type {any} */ error) {
      if (signal.aborted) return;
      this.element.dataset.state = 'failed';
      const again = () => this.#show(recording);
      const button = h('button', { type: 'button', onclick: again }, 'Try again');
      fill(this.#status, 'Incomplete');
      fill(this.#problem, `The spectrogram could not be loaded. ${error.message}`, button);
    }
  }
}
