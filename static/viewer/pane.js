// Labelled rows beside a plot, which scroll when they do not fit. It owns the geometry and the two
// canvases; its user paints them. The traces have one pane, and the split view another.
import { fill, h } from '../lib/dom.js';

/** In CSS pixels: the strip above the rows, and the time axis below them. */
export const LANE_HEIGHT = 20;
export const AXIS_HEIGHT = 20;

/** In row heights. */
const CHAIN_GAP = 0.5;
const ROOM_BELOW = 0.3;
/** In CSS pixels. */
const TALLEST_ROW = 120;
const FONT = '11px system-ui, sans-serif';

/** Size a canvas to the screen's own pixels, and scale it to CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height */
function fittedContext(canvas, width, height) {
  const [columns, lines] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns) canvas.width = columns;
  if (canvas.height !== lines) canvas.height = lines;
  canvas.style.width = `${columns / devicePixelRatio}px`;
  canvas.style.height = `${lines / devicePixelRatio}px`;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  if (context.font !== FONT) context.font = FONT; // Setting it makes the browser restyle the page.
  context.textBaseline = 'middle';
  return context;
}

/** The same, cleared.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height */
export function freshContext(canvas, width, height) {
  const context = fittedContext(canvas, width, height);
  context.clearRect(0, 0, width + 1, height + 1);
  return context;
}

export class Pane {
  /** The time across the plot, in seconds. */
  start = 0;
  seconds = 10;
  /** Of the plot and of one row, in CSS pixels, as measure() last found them. */
  width = 0;
  height = 0;
  pitch = 0;
  /** While set, the plot crops a canvas that is too large for it. Resizing a canvas costs several
   * times as much as painting it, so this is for a pane that has shrunk only for a while. */
  cropsCanvases = false;

  traceCanvas = h('canvas', { class: 'pane-traces' });
  overlayCanvas = h('canvas', { class: 'pane-overlay' });
  plot = h('div', { class: 'pane-plot' }, this.traceCanvas, this.overlayCanvas);
  #labels = h('div', { class: 'pane-labels' });
  element = h('div', { class: 'pane' }, this.#labels, this.plot);

  /** Each row's centre, in row heights from the top.
   * @type {number[]} */
  #centres = [];
  #scrolled = 0;
  /** The size for which the traces were last painted. */
  #painted = { width: 0, height: 0 };

  /** @param {number} lowestRow The least height of a row, in CSS pixels.
   * @param {() => void} redraw Called when the size or the scroll position changes.
   * @param {AbortSignal} signal */
  constructor(lowestRow, redraw, signal) {
    this.lowestRow = lowestRow;
    // The first call fixes the options. Opaque pixels are cheaper to copy and to composite.
    this.traceCanvas.getContext('2d', { alpha: false });
    const observer = new ResizeObserver(() => this.isFitted || redraw());
    observer.observe(this.element);
    signal.addEventListener('abort', () => observer.disconnect());
    this.element.addEventListener('scroll', redraw);
  }

  /** @param {{label: HTMLElement, chain: number}[]} rows */
  setRows(rows) {
    let gaps = 0;
    this.#centres = rows.map(({ label, chain }, i) => {
      if (i > 0 && chain !== rows[i - 1].chain) gaps++;
      const centre = i + 0.5 + gaps * CHAIN_GAP;
      label.classList.add('pane-label');
      label.style.top = `calc(${LANE_HEIGHT}px + ${centre - 0.5} * var(--pitch))`;
      return centre;
    });
    fill(
      this.#labels,
      rows.map(({ label }) => label),
    );
    this.#fitRows(); // Now, so that the browser lays the new labels out only once.
  }

  measure() {
    this.height = this.element.clientHeight;
    this.#fitRows();
    this.plot.style.height = `${this.height - 1}px`;
    this.width = this.plot.clientWidth;
    this.#scrolled = this.element.scrollTop;
  }

  #fitRows() {
    const rows = (this.#centres.at(-1) ?? 0) + 0.5 + ROOM_BELOW;
    const margins = LANE_HEIGHT + AXIS_HEIGHT;
    this.pitch = Math.max(this.lowestRow, Math.min((this.height - margins) / rows, TALLEST_ROW));
    this.#labels.style.setProperty('--pitch', `${this.pitch}px`);
    this.#labels.style.height = `${Math.max(this.height - 1, Math.floor(rows * this.pitch + margins) - 1)}px`;
  }

  /** @param {number} time */
  x = (time) => ((time - this.start) / this.seconds) * this.width;

  /** @param {number} x */
  timeAt = (x) => this.start + (x / this.width) * this.seconds;

  /** A row's baseline.
   * @param {number} row */
  y = (row) => LANE_HEIGHT + this.#centres[row] * this.pitch - this.#scrolled;

  /** The nearest row, or -1 where there are none.
   * @param {number} y */
  rowAt(y) {
    const distances = this.#centres.map((_, row) => Math.abs(this.y(row) - y));
    return distances.indexOf(Math.min(...distances));
  }

  /** Whether the traces were painted for the size that the pane has now. */
  get isFitted() {
    const { width, height } = this.#painted;
    return width === this.plot.clientWidth && height === this.element.clientHeight;
  }

  /** Whether some rows are out of view. */
  get scrolls() {
    return this.pitch === this.lowestRow;
  }

  /** Pick out one row's label; -1 for none.
   * @param {number} row */
  highlight(row) {
    [...this.#labels.children].forEach((label, i) => label.classList.toggle('aimed', i === row));
  }

  /** @param {number} row */
  scrollTo(row) {
    this.measure();
    const y = this.y(row);
    if (y < LANE_HEIGHT + this.pitch / 2 || y > this.height - AXIS_HEIGHT - this.pitch / 2) {
      this.element.scrollTop += y - this.height / 2;
    }
  }

  /** For painting the traces, at the size that measure() found. */
  traceContext() {
    this.#painted = { width: this.width, height: this.height };
    return fittedContext(this.traceCanvas, ...this.#sizeFor(this.traceCanvas));
  }

  /** @param {HTMLCanvasElement} canvas One of this pane's. */
  clear = (canvas) => freshContext(canvas, ...this.#sizeFor(canvas));

  /** @param {HTMLCanvasElement} canvas
   * @returns {[number, number]} In CSS pixels. */
  #sizeFor(canvas) {
    const [width, height] = [canvas.width / devicePixelRatio, canvas.height / devicePixelRatio];
    const isKept = this.cropsCanvases && width >= this.width && height >= this.height;
    return isKept ? [width, height] : [this.width, this.height];
  }
}
