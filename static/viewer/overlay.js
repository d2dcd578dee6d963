// The layer over a drawn page: its boxes, the selection and the drag under way.
// It has a canvas of its own, so that dragging never redraws the traces.
import { boxesOn, paintBand, paintBoxes } from './boxes.js';
import { lengthText } from './format.js';
import { Gestures, isProbe, tidy } from './gestures.js';
import { rowOf } from './montage.js';
import { INK } from './paint.js';
import { endOf } from './spans.js';

/** @import {Recording, Span} from '../lib/types.js' */
/** @import {Box, PlacedBox} from './boxes.js' */
/** @import {Draft, Tool} from './gestures.js' */
/** @import {Row} from './montage.js' */
/** @import {Pane} from './pane.js' */

/** @typedef {Span & {channel: string}} Place */

/** @typedef {object} BoxListeners
 * @property {(id: string | null) => void} [onSelect] The user has selected a box, or none.
 * @property {(place: Place) => void} [onDraw] The user has drawn a box; add it with setBoxes().
 * @property {(id: string, place: Place) => void} [onMove] Or moved or resized one. */

/** @typedef {BoxListeners & {say: (text: string) => void}} OverlayHost */

/** What the toolbox adds.
 * @typedef {object} OverlayTools
 * @property {(span: Span) => void} split
 * @property {(span: Span | null) => void} expectSplit The stretch under a drag, if any.
 * @property {(draft: Draft) => void} probe The ruler, map or spectrum has been moved.
 * @property {(x: number, y: number) => number} rowAt The row that a press there is meant for.
 * @property {(name: string) => string} spell
 * @property {() => boolean} isShowing Whether there is anything to paint.
 * @property {(context: CanvasRenderingContext2D) => void} paint Over the boxes. */

/** @typedef {{stretch?: Span}} OverlayPage */

export class Overlay {
  /** @type {PlacedBox[]} */
  boxes = [];
  /** @type {string | null} */
  selected = null;
  editable = false;
  /** What the next drag does, if not marking. One with Shift always chooses a stretch.
   * @type {Tool | null} */
  tool = null;
  /** @type {OverlayTools | null} */
  tools = null;

  /** @type {Recording | null} */
  #recording = null;
  /** @type {Row[]} */
  #rows = [];
  /** Null while no traces are drawn, and then nothing shows or responds.
   * @type {OverlayPage | null} */
  #page = null;

  /** @param {Pane} pane
   * @param {OverlayHost} host */
  constructor(pane, host) {
    this.pane = pane;
    this.host = host;
    this.gestures = new Gestures(pane, {
      surface: () => {
        const { boxes, selected, editable, tool } = this;
        const duration = this.#recording?.duration ?? 0;
        return this.#page && { boxes, selected, editable, tool, duration };
      },
      select: (id) => this.choose(id),
      rowAt: (x, y) => this.tools?.rowAt(x, y) ?? pane.rowAt(y),
      redraw: () => {
        const { draft } = this.gestures;
        if (draft && isProbe(draft.kind)) this.tools?.probe(draft);
        this.tools?.expectSplit(draft?.kind === 'stretch' ? draft : null);
        this.paint();
      },
      commit: (draft) => this.commit(draft),
    });
  }

  /** @param {Recording | null} recording
   * @param {Row[]} rows */
  setRows(recording, rows) {
    this.gestures.cancel();
    this.#recording = recording;
    this.#rows = rows;
    this.#page = null;
    this.setBoxes(this.boxes);
  }

  /** @param {Box[]} boxes */
  setBoxes(boxes) {
    const channels = this.#recording?.channels ?? [];
    const names = [...new Set(boxes.map(({ channel }) => channel))];
    const rows = new Map(names.map((name) => [name, rowOf(channels, this.#rows, name)]));
    const spelt = new Map(names.map((name) => [name, name && (this.tools?.spell(name) ?? name)]));
    this.boxes = boxes.map((box) => ({
      ...box,
      row: rows.get(box.channel) ?? -1,
      spelt: spelt.get(box.channel),
    }));
    if (!boxes.some(({ id }) => id === this.selected)) this.selected = null;
    const held = this.gestures.draft?.box;
    if (held && !boxes.some(({ id }) => id === held.id)) this.gestures.cancel();
    this.paint();
  }

  /** @param {OverlayPage | null} page */
  setPage(page) {
    this.#page = page;
    this.paint();
  }

  /** Select on the user's behalf.
   * @param {string | null} id */
  choose(id) {
    this.selected = id;
    this.paint();
    this.host.onSelect?.(id);
  }

  paint() {
    const { pane } = this;
    const { draft } = this.gestures;
    const stretch = draft?.kind === 'stretch' ? draft : this.#page?.stretch;
    // A finger scrolls the rows, unless there is nothing to scroll or it may be moving a box.
    const holdsTouch = !pane.scrolls || (this.editable && this.selected !== null);
    pane.plot.classList.toggle('holds-touch', holdsTouch);
    // Even an empty layer costs a frame two copies of the whole plot.
    const isInUse =
      draft || stretch || this.tools?.isShowing() || boxesOn(pane, this.boxes).length > 0;
    pane.overlayCanvas.hidden = !this.#page || !isInUse;
    if (pane.overlayCanvas.hidden) return;
    const context = pane.clear(pane.overlayCanvas);
    if (stretch) paintBand(context, pane, stretch, INK.accent);
    this.#paintBoxes(context, draft);
    this.tools?.paint(context);
  }

  /** @param {CanvasRenderingContext2D} context
   * @param {Draft | null} draft */
  #paintBoxes(context, draft) {
    const { pane } = this;
    if (!draft || draft.kind === 'stretch' || isProbe(draft.kind)) {
      return paintBoxes(context, pane, this.boxes, this.selected, this.editable);
    }
    const { start, duration, row, box } = draft;
    const dragged = {
      id: '',
      channel: '',
      ...box,
      start,
      duration,
      row,
      label: lengthText(duration),
    };
    const others = this.boxes.filter(({ id }) => id !== dragged.id);
    paintBoxes(context, pane, [...others, dragged], dragged.id, true);
  }

  /** End the drawing or holding of a box, by pointer or by keys.
   * @returns {Draft | null} What there is to commit, if it has changed anything. */
  takeDraft() {
    const { draft } = this.gestures;
    if (!draft || !this.#recording || draft.kind === 'stretch' || isProbe(draft.kind)) return null;
    this.gestures.cancel();
    const { box, start, duration, row } = draft;
    const isUnmoved = box?.start === start && box.duration === duration && box.row === row;
    if (duration === 0 || isUnmoved) return null;
    return { ...draft, ...tidy(draft, this.#recording.duration) };
  }

  /** Act on a finished drag.
   * @param {Draft} draft */
  commit({ kind, box, row, start, duration }) {
    const { host } = this;
    if (isProbe(kind)) return;
    if (kind === 'stretch') return this.tools?.split({ start, duration });
    const channel = box?.row === row ? box.channel : this.#rows[row]?.name;
    if (!channel) return host.say('This row cannot be marked: it has no label of its own.');
    if (this.#recording?.gaps.some((gap) => gap.start <= start && start + duration <= endOf(gap))) {
      return host.say('Nothing was recorded there.');
    }
    host.say('');
    if (!box) return host.onDraw?.({ start, duration, channel });
    this.choose(box.id);
    host.onMove?.(box.id, { start, duration, channel });
  }
}
