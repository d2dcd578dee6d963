// What the pointer does on the traces: select, draw, move and resize a box, or use a tool.
import { hitsAt } from './boxes.js';
import { LANE_HEIGHT } from './pane.js';
import { between, clamp, endOf } from './spans.js';

/** @import {Span} from '../lib/types.js' */
/** @import {Hit, PlacedBox} from './boxes.js' */
/** @import {Pane} from './pane.js' */

/** A drag under way. `kind` is 'new', a tool, or the part of `box` that is held. `at` is the time
 * under the pointer.
 * @typedef {Span & {kind: string, row: number, at: number, box?: PlacedBox}} Draft */

/** What a drag does in place of marking.
 * @typedef {'stretch' | 'ruler' | 'map' | 'spectrum'} Tool */

/** @typedef {object} Surface
 * @property {PlacedBox[]} boxes
 * @property {string | null} selected
 * @property {number} duration Of the recording.
 * @property {boolean} editable
 * @property {Tool | null} tool */

/** @typedef {object} GestureHost
 * @property {() => Surface | null} surface Null while no page is drawn.
 * @property {(id: string | null) => void} select
 * @property {(x: number, y: number) => number} rowAt The row that a press there is meant for.
 * @property {() => void} redraw The draft has changed.
 * @property {(draft: Draft) => void} commit */

/** A press that moves fewer CSS pixels is a click. */
const DRAG_THRESHOLD = 3;
const FINGER_DRAG_THRESHOLD = 8;
const SHORTEST_SECONDS = 0.005;

/** Whether it shows its result while it is dragged, and leaves nothing to commit.
 * @param {string | null} kind
 * @returns {kind is 'ruler' | 'map' | 'spectrum'} */
export const isProbe = (kind) => kind === 'ruler' || kind === 'map' || kind === 'spectrum';

/** To whole milliseconds, inside the recording.
 * @param {Span} span
 * @param {number} limit
 * @returns {Span} */
export function tidy(span, limit) {
  const last = Math.floor(limit * 1000);
  const length = clamp(Math.round(span.duration * 1000), SHORTEST_SECONDS * 1000, last);
  const start = clamp(Math.round(span.start * 1000), 0, last - length);
  return { start: start / 1000, duration: length / 1000 };
}

export class Gestures {
  /** @type {Draft | null} */
  draft = null;

  /** @type {{x: number, y: number, time: number, row: number, kind: string, hits: Hit[],
   *   hit?: Hit} | null} */
  #press = null;

  /** @param {Pane} pane
   * @param {GestureHost} host */
  constructor(pane, host) {
    this.pane = pane;
    this.host = host;
    pane.plot.addEventListener('pointerdown', (event) => this.#down(event));
    pane.plot.addEventListener('pointermove', (event) => this.#move(event));
    pane.plot.addEventListener('pointerup', (event) => event.isPrimary && this.#up());
    pane.plot.addEventListener('pointerleave', () => pane.highlight(-1));
    pane.plot.addEventListener('pointercancel', () => this.cancel());
  }

  /** Drop the drag under way. Says whether there was one. */
  cancel() {
    const wasDragging = this.draft !== null;
    this.#press = this.draft = null;
    if (wasDragging) this.host.redraw();
    return wasDragging;
  }

  /** What a press here would begin.
   * @param {PointerEvent} event
   * @param {Surface} surface */
  #aim(event, surface) {
    const { x, y } = this.#pointOf(event);
    const hits = hitsAt(this.pane, surface.boxes, x, y, event.pointerType === 'touch');
    const hit = hits.find(({ box }) => box.id === surface.selected) ?? hits.at(0);
    const time = this.pane.timeAt(x);
    let kind = 'none';
    if (event.shiftKey) kind = 'stretch';
    else if (surface.tool) kind = surface.tool;
    else if (surface.editable && hit && !event.altKey) kind = hit.part;
    else if (surface.editable && time < surface.duration) kind = 'new';
    return { x, y, time, row: this.host.rowAt(x, y), kind, hits, hit };
  }

  /** @param {PointerEvent} event */
  #pointOf({ clientX, clientY }) {
    const { left, top } = this.pane.plot.getBoundingClientRect();
    return { x: clamp(clientX - left, 0, this.pane.width), y: clientY - top };
  }

  /** @param {PointerEvent} event */
  #down(event) {
    const surface = this.host.surface();
    if (!surface || event.button !== 0 || !event.isPrimary) return;
    this.cancel();
    const { kind, time, row } = (this.#press = this.#aim(event, surface));
    this.pane.plot.setPointerCapture(event.pointerId);
    if (!isProbe(kind)) return;
    this.draft = { kind, row, start: time, duration: 0, at: time };
    this.host.redraw();
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const surface = this.host.surface();
    if (!surface || !event.isPrimary) return;
    const press = this.#press;
    if (!press) {
      const { kind, hit, row } = this.#aim(event, surface);
      this.pane.plot.dataset.aim = kind === 'none' && hit ? 'select' : kind;
      // Large waves overlap other rows, so say which channel a box would go on.
      const takesRow = ['new', 'ruler', 'spectrum'].includes(kind);
      this.pane.highlight(takesRow ? row : (hit?.box.row ?? -1));
      return;
    }
    const { x, y } = this.#pointOf(event);
    const box = ['start', 'end', 'body'].includes(press.kind) ? press.hit?.box : undefined;
    const moved = Math.hypot(x - press.x, press.kind === 'body' ? y - press.y : 0);
    const threshold = event.pointerType === 'touch' ? FINGER_DRAG_THRESHOLD : DRAG_THRESHOLD;
    const isUnderWay = this.draft?.duration || press.kind === 'map';
    if (press.kind === 'none' || (!isUnderWay && moved < threshold)) return;
    // A finger that goes mainly up or down is swiping, however it drifts.
    const isSwipe = event.pointerType === 'touch' && Math.abs(y - press.y) > Math.abs(x - press.x);
    if (isSwipe && ['new', 'start', 'end'].includes(press.kind)) {
      this.draft = null;
      return this.host.redraw();
    }

    const time = this.pane.timeAt(x);
    const shift = time - press.time;
    /** @param {number} t */
    const inside = (t) => clamp(t, 0, surface.duration);
    let span = between(inside(press.time), inside(time));
    let row = box?.row ?? press.row;
    if (box && press.kind === 'start') span = between(inside(box.start + shift), endOf(box));
    if (box && press.kind === 'end') span = between(box.start, inside(endOf(box) + shift));
    if (box && press.kind === 'body') {
      span = { start: box.start + shift, duration: box.duration };
      if (box.row >= 0 || y > LANE_HEIGHT) row = this.pane.rowAt(y);
    }
    if (!isProbe(press.kind)) span = tidy(span, surface.duration);
    this.draft = { ...span, kind: press.kind, row, box, at: time };
    this.pane.highlight(['stretch', 'map'].includes(press.kind) ? -1 : row);
    this.host.redraw();
  }

  #up() {
    const { draft } = this;
    const press = this.#press;
    this.cancel();
    if (draft) {
      this.host.commit(draft);
    } else if (press && press.kind !== 'stretch') {
      // Clicking again goes on to the next box at the same place.
      const ids = press.hits.map(({ box }) => box.id);
      const current = ids.indexOf(this.host.surface()?.selected ?? '');
      this.host.select(ids[(current + 1) % ids.length] ?? null);
    }
  }
}
