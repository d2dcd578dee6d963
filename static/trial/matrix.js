// Scorers by recordings. A row is three shapes, however many recordings there are.
import { fill, h } from '../lib/dom.js';
import { count, dateTime, duration } from '../lib/format.js';

/** @import {RecordingSummary} from '../lib/types.js' */
/** @import {Cell, Row} from './progress-feed.js' */

/** In pixels. Columns narrow to fit, down to a hairline; then they scroll. */
const SIZES = { fitted: 900, narrowest: 0.9, widest: 26, row: 20 };

/** A state shows in its height as well as its colour. */
const HEIGHTS = { done: 1, begun: 0.6, waiting: 0.2 };

/** @param {string} tag
 * @param {Record<string, string | number>} attributes */
function shape(tag, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return element;
}

/** @param {Cell | undefined} cell
 * @param {boolean} veiled */
function describe(cell, veiled) {
  if (!cell) return 'not theirs to read';
  const { state, marks, done, total, reading_ms, last_activity } = cell;
  return [
    veiled && state !== 'done' ? 'not done' : state,
    marks !== null && count(marks, 'mark'),
    total !== null && total > 1 && `${done} of ${count(total, 'item')}`,
    reading_ms !== null && `read for ${duration(reading_ms / 1000)}`,
    last_activity && `last active ${dateTime(last_activity)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export class Matrix {
  /** @type {Row[]} */
  #rows = [];
  /** @type {RecordingSummary[]} */
  #recordings = [];
  #veiled = false;
  #width = 0;
  /** @type {[row: number, column: number] | null} */
  #pointed = null;
  #grid = h('div', { class: 'matrix-rows' });
  #cursor = h('div', { class: 'matrix-cursor' });
  #legend = h('div', { class: 'row hint' });
  #detail = h(
    'p',
    { role: 'status', class: 'hint' },
    'Point at a cell, or use the arrow keys, for its details.',
  );

  constructor() {
    const frame = h(
      'div',
      {
        class: 'progress-matrix',
        tabindex: 0,
        role: 'group',
        'aria-label': 'Scorers by recordings',
        onkeydown: (/** @type {KeyboardEvent} */ event) => this.#onKey(event),
      },
      this.#grid,
    );
    this.element = h('div', { class: 'stack tight' }, this.#legend, frame, this.#detail);
  }

  /** @param {{scorers: Row[], recordings: RecordingSummary[], veiled: boolean}} progress */
  show({ scorers, recordings, veiled }) {
    [this.#rows, this.#recordings, this.#veiled] = [scorers, recordings, veiled];
    const room = SIZES.fitted / recordings.length;
    const fitting = room < 4 ? room : Math.floor(room);
    this.#width = Math.max(SIZES.narrowest, Math.min(SIZES.widest, fitting));
    const columns = new Map(recordings.map(({ id }, column) => [id, column]));
    fill(
      this.#grid,
      scorers.flatMap((row, i) => [
        h('span', { title: row.name }, row.name),
        this.#strip(row, i, columns),
      ]),
    );
    const names = veiled
      ? { done: 'Done', waiting: 'Not done' }
      : { done: 'Done', begun: 'Begun', waiting: 'Waiting' };
    fill(
      this.#legend,
      Object.entries(names).map(([state, name]) =>
        h('span', {}, h('span', { class: `matrix-key ${state}` }), name),
      ),
      scorers.some((row) => row.cells.length < recordings.length) &&
        h('span', {}, 'Blank: not theirs to read'),
    );
    if (this.#pointed) this.#point(...this.#pointed);
  }

  /** @param {Row} row
   * @param {number} index
   * @param {Map<number, number>} columns */
  #strip({ name, cells }, index, columns) {
    const width = this.#width;
    const bar = width < 4 ? width : width - 1;
    const done = cells.filter(({ state }) => state === 'done').length;
    const label = `${name}: ${done} of ${count(cells.length, 'recording')} done`;
    const picture = shape('svg', {
      width: width * columns.size,
      height: SIZES.row,
      role: 'img',
      'aria-label': label,
    });
    for (const [state, share] of Object.entries(HEIGHTS)) {
      const height = Math.round((SIZES.row - 4) * share);
      const bars = cells
        .filter((cell) => cell.state === state)
        .map(
          ({ recording_id }) =>
            `M${(columns.get(recording_id) ?? -1) * width} ${SIZES.row - 2}h${bar}v${-height}h${-bar}z`,
        );
      picture.append(shape('path', { class: state, d: bars.join('') }));
    }
    const point = (/** @type {PointerEvent} */ { clientX }) =>
      this.#point(index, Math.floor((clientX - picture.getBoundingClientRect().left) / width));
    return h('div', { onpointermove: point, onpointerdown: point }, picture);
  }

  /** @param {number} row
   * @param {number} column */
  #point(row, column) {
    const [scorer, recording] = [this.#rows[row], this.#recordings[column]];
    if (!scorer || !recording) return;
    this.#pointed = [row, column];
    Object.assign(this.#cursor.style, {
      left: `${column * this.#width}px`,
      width: `${Math.max(1, this.#width - 1)}px`,
    });
    this.#grid.children[2 * row + 1].append(this.#cursor);
    const cell = scorer.cells.find(({ recording_id }) => recording_id === recording.id);
    const text = `${scorer.name}, ${recording.name ?? `recording ${recording.id}`}: ${describe(cell, this.#veiled)}`;
    if (this.#detail.textContent !== text) fill(this.#detail, text);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[
      event.key
    ];
    if (!step || event.altKey) return;
    event.preventDefault();
    if (this.#pointed) this.#point(this.#pointed[0] + step[0], this.#pointed[1] + step[1]);
    else this.#point(0, 0);
    this.#cursor.scrollIntoView({ block: 'nearest', inline: 'center' });
  }
}
