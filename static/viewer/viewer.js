// The EEG viewer that every screen uses: toolbar, traces, boxes, split view and position bar.
//
//   const viewer = new Viewer({ signal, onSelect: (id) => ... });
//   root.append(viewer.element);            // It fills a flex parent.
//   viewer.open(recordingId, { boxes, focus: boxes[0] });
//   viewer.setBoxes(otherBoxes);
//
// For tests and styles, `element` has data-state (loading, drawn or failed), and data-recording,
// data-start and data-seconds for the page in view.
import { connection } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { remember } from '../lib/preferences.js';
import { bindShortcuts, showShortcuts } from './keys.js';
import { buildMontage, montageShowing, rowOf } from './montage.js';
import { Overlay } from './overlay.js';
import {
  blanksOf,
  clampStart,
  labelOf,
  linesOf,
  reachOf,
  startAfterTurn,
  startAround,
} from './page.js';
import { paintPage } from './paint.js';
import { Pane } from './pane.js';
import { PositionBar } from './position-bar.js';
import { CHOICES, loadSettings } from './settings.js';
import { viewerShortcuts } from './shortcuts.js';
import { Source } from './source.js';
import { endOf, uncovered, union } from './spans.js';
import { Toolbar } from './toolbar.js';
import { Toolbox } from './tools/toolbox.js';

/** @import {Recording, Span} from '../lib/types.js' */
/** @import {Box} from './boxes.js' */
/** @import {Shortcut} from './keys.js' */
/** @import {Montage} from './montage.js' */
/** @import {BoxListeners} from './overlay.js' */
/** @import {Line} from './paint.js' */
/** @import {Chunk} from './samples.js' */
/** @import {Settings} from './settings.js' */

/** @typedef {object} ViewerOptions
 * @property {AbortSignal} signal Ends the viewer.
 * @property {Shortcut[]} [shortcuts] The screen's; they win over the viewer's.
 * @property {() => void} [onDrawn] A page of traces is on the screen. */

/** @typedef {object} Opening
 * @property {Box[]} [boxes]
 * @property {number} [start] Of the first page.
 * @property {Span & {channel?: string | null}} [focus] Centre on this, with its channel in view.
 * @property {string | null} [montage] To show the focus in, leaving the user's own choice alone.
 * @property {Span[]} [seen] From an earlier visit. */

const LOWEST_ROW = 18;

export class Viewer {
  /** Null while it loads.
   * @type {Recording | null} */
  recording = null;
  /** What has been on the screen since open().
   * @type {Span[]} */
  seen = [];

  #options;
  #saved;
  /** Settings that hold only for this opening, or while the split view shows.
   * @type {Partial<Settings>} */
  #passing = {};
  /** @type {Montage} */
  #montage = { id: '', rows: [], notes: [] };
  #start = 0;
  /** Counts what has been asked for, so that a late answer to an earlier request is ignored. */
  #openings = 0;
  #drawings = 0;
  #frame = 0;
  #retry = () => {};
  #message = h('div', { class: 'viewer-message', role: 'status' });
  #notes = h('div', { class: 'viewer-notes', role: 'status' });
  #source;
  #pane;
  #overlay;
  #toolbar;
  #position;
  #shortcuts;

  /** @param {ViewerOptions & BoxListeners} options */
  constructor(options) {
    const { signal } = (this.#options = options);
    const redraw = () => this.#redraw();
    this.#saved = loadSettings();
    this.#source = new Source(signal);
    this.#pane = new Pane(LOWEST_ROW, redraw, signal);
    this.#overlay = new Overlay(this.#pane, { ...options, say: (text) => this.say(text) });
    this.tools = new Toolbox(
      {
        viewer: this,
        pane: this.#pane,
        overlay: this.#overlay,
        redraw,
        usualSeconds: () => this.#saved.seconds,
        holdSeconds: (seconds) => {
          if (seconds) this.#passing.seconds = seconds;
          else delete this.#passing.seconds;
        },
        allowsSplit: () => true,
      },
      signal,
    );
    this.#toolbar = new Toolbar(
      { change: (changes) => this.change(changes), help: () => this.showHelp() },
      this.tools.buttons,
      signal,
    );
    this.#position = new PositionBar(
      (time) => this.goTo(Math.round(time - this.settings.seconds / 2)),
      (direction) => this.turn(direction),
    );
    this.element = h(
      'div',
      { class: 'viewer', 'data-state': 'loading' },
      this.#toolbar.element,
      this.#notes,
      this.tools.banner,
      h('div', { class: 'viewer-panes' }, this.#pane.element, this.tools.panels, this.#message),
      this.tools.bars,
      this.#position.element,
    );
    this.#shortcuts = [...(options.shortcuts ?? []), ...viewerShortcuts(this)];
    bindShortcuts(this.#shortcuts, this.element, signal);
    connection.addEventListener(
      'signed-in',
      () => this.element.dataset.state === 'failed' && this.#retry(),
      { signal },
    );
    this.#watchPixelRatio();
  }

  /** What is in force now. `montage` is the one shown, which may be a fallback.
   * @returns {Settings} */
  get settings() {
    const settings = { ...this.#saved, ...this.#passing };
    return this.recording ? { ...settings, montage: this.#montage.id } : settings;
  }

  /** The selected box's id, or null. */
  get selected() {
    return this.#overlay.selected;
  }

  /** Whether the user can draw, move and resize boxes; at first they can only select them.
   * @param {boolean} editable */
  set editable(editable) {
    this.#overlay.editable = editable;
  }

  /** What the API stores with a mark or an answer. */
  get display() {
    const { lff, hff, notch, sensitivity } = this.settings;
    return { lff, hff, notch, sensitivity, ica_used: this.tools.icaUsed };
  }

  /** @returns {Span} */
  get page() {
    return { start: this.#start, duration: this.settings.seconds };
  }

  /** Whether the traces of the page in view are on the screen. */
  get isDrawn() {
    return this.element.dataset.state === 'drawn';
  }

  /** The recorded stretches that have not been on the screen. */
  get unseen() {
    const { recording } = this;
    return recording ? uncovered([...this.seen, ...recording.gaps], recording.duration) : [];
  }

  /** Show a recording. The old one goes at once. A failure shows in the viewer, with a way to try
   * again; the promise never rejects, and may resolve before the traces are drawn.
   * @param {number} id
   * @param {Opening} [opening] */
  async open(id, opening = {}) {
    const ticket = ++this.#openings;
    this.tools.reset();
    this.#passing = {};
    this.#overlay.selected = this.recording = null;
    this.seen = opening.seen ?? [];
    this.setBoxes(opening.boxes ?? []);
    this.#toolbar.showRecording(null);
    this.#setState('loading');
    this.#arrange();
    try {
      const recording = await this.#source.describe(id);
      if (ticket !== this.#openings) return;
      this.recording = recording;
    } catch (error) {
      const again = () => this.open(id, { ...opening, boxes: this.#overlay.boxes });
      if (ticket === this.#openings) this.#fail(error, again);
      return;
    }
    this.#toolbar.showRecording(this.recording);
    this.#arrange();
    if (opening.focus) this.reveal(opening.focus, opening.montage);
    else this.goTo(opening.start ?? 0);
  }

  /** Load what open() will need, so that it shows without a wait.
   * @param {number} id
   * @param {Span} [focus] */
  async prefetch(id, focus) {
    const recording = await this.#source.describe(id).catch(() => null);
    if (!recording) return;
    const start = focus ? startAround(recording, focus, this.#saved.seconds) : 0;
    this.#source.samples.prefetch(recording, ...reachOf(start, this.#saved));
  }

  /** A box whose channel the montage lacks shows above the rows, with the channel's name.
   * @param {Box[]} boxes */
  setBoxes(boxes) {
    this.#overlay.setBoxes(boxes);
    this.#paintPosition();
  }

  /** Does not call onSelect.
   * @param {string | null} id */
  select(id) {
    this.#overlay.selected = id;
    this.#overlay.paint();
  }

  /** Centre a span. If it has a channel, go for now to a montage that shows it.
   * @param {Span & {channel?: string | null}} span
   * @param {string | null} [montage] The first to try. */
  reveal(span, montage) {
    const { recording } = this;
    if (!recording) return;
    if (span.channel) {
      const preferred = [montage, this.#montage.id];
      this.#passing.montage =
        montageShowing(recording.channels, span.channel, preferred) ?? this.#montage.id;
      this.#arrange(span.channel);
      this.#pane.scrollTo(rowOf(recording.channels, this.#montage.rows, span.channel));
    }
    this.goTo(startAround(recording, span, this.settings.seconds));
  }

  /** @param {number} start Of the page, in seconds. */
  goTo(start) {
    if (!this.recording) return;
    this.#start = clampStart(this.recording, start, this.settings.seconds);
    this.#redraw();
  }

  /** @param {number} direction 1 or -1. */
  turn(direction) {
    if (this.recording) this.goTo(startAfterTurn(this.recording, this.page, direction));
  }

  /** Change and remember settings, as the toolbar does.
   * @param {Partial<Settings>} changes */
  change(changes) {
    // Zooming keeps the box that is being looked at on the page.
    const anchor = this.#overlay.boxes.find(
      (box) =>
        (box.spotlight || box.id === this.selected) &&
        box.start < endOf(this.page) &&
        endOf(box) > this.#start,
    );
    Object.assign(this.#saved, changes);
    remember('display', this.#saved);
    if (changes.seconds) delete this.#passing.seconds;
    if (changes.montage) {
      delete this.#passing.montage;
      this.#arrange();
    }
    if (changes.seconds && anchor) this.reveal({ start: anchor.start, duration: anchor.duration });
    else this.goTo(this.#start);
  }

  /** Go on to the next montage that the recording can give. */
  nextMontage() {
    const channels = this.recording?.channels ?? [];
    const ids = CHOICES.montage.filter((id) => buildMontage(channels, id).id === id);
    this.change({ montage: ids[(ids.indexOf(this.#montage.id) + 1) % ids.length] });
  }

  showHelp() {
    showShortcuts(this.#shortcuts, this.#options.signal);
  }

  /** Tell the reader something, over the traces, until the page is next drawn.
   * @param {string} text */
  say(text) {
    fill(this.#message, text);
  }

  /** Build the rows for the recording and montage.
   * @param {string} [extra] A channel that must have a row. */
  #arrange(extra) {
    const wanted = this.#passing.montage ?? this.#saved.montage;
    this.#montage = this.recording
      ? buildMontage(this.recording.channels, wanted, extra)
      : { id: wanted, rows: [], notes: [] };
    this.#pane.setRows(
      this.#montage.rows.map((row) => ({ chain: row.chain, label: labelOf(row) })),
    );
    fill(this.#notes, this.#montage.notes.join(' '));
    this.#overlay.setRows(this.recording, this.#montage.rows);
    this.#redraw();
  }

  #watchPixelRatio() {
    const changed = () => {
      this.#redraw();
      this.#watchPixelRatio();
    };
    const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.addEventListener('change', changed, { once: true, signal: this.#options.signal });
  }

  /** @param {'loading' | 'drawn' | 'failed'} state */
  #setState(state) {
    const { start, duration: seconds } = this.page;
    Object.assign(this.element.dataset, {
      state,
      start,
      seconds,
      recording: this.recording?.id ?? '',
    });
    this.say(state === 'loading' ? 'Loading…' : '');
  }

  /** @param {any} error
   * @param {() => void} retry */
  #fail(error, retry) {
    this.#setState('failed');
    this.#retry = retry;
    const button = h('button', { type: 'button', onclick: retry }, 'Try again');
    fill(this.#message, `The EEG could not be loaded. ${error.message}`, button);
  }

  /** All changes within one frame share one drawing. */
  #redraw() {
    this.#drawings++;
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.#options.signal.aborted) this.#draw();
    });
  }

  /** @param {Chunk[]} [arrived] The page's samples, just loaded. */
  #draw(arrived) {
    const { recording, settings, page } = this;
    const pane = Object.assign(this.#pane, { start: page.start, seconds: page.duration });
    const { rows } = this.#montage;
    this.#toolbar.showSettings(settings, { hasEcg: rows.some(({ kind }) => kind === 'ecg') });
    this.tools.layOut();
    pane.measure();
    /** @type {{chunks: Chunk[], lines: (Line | null)[]} | null} */
    let drawn = null;
    const chunks =
      recording &&
      (arrived ?? this.#source.samples.get(recording, ...reachOf(page.start, settings)));
    if (!recording || !chunks) {
      pane.clear(pane.traceCanvas);
    } else if (Array.isArray(chunks)) {
      const shown = this.tools.transform(chunks);
      drawn = { chunks: shown, lines: linesOf(pane, rows, shown, settings) };
      paintPage(pane, blanksOf(recording, page), drawn.lines);
      if (pane.width > 0) this.seen = union([...this.seen, page]);
      this.#setState('drawn');
      this.#source.samples.prefetch(
        recording,
        reachOf(page.start - page.duration, settings)[0],
        endOf(page) + 2 * page.duration,
      );
    } else {
      paintPage(pane, blanksOf(recording, page), []);
      this.#setState('loading');
      const ticket = this.#drawings;
      chunks.then(
        (loaded) => ticket === this.#drawings && this.#draw(loaded),
        (error) => ticket === this.#drawings && this.#fail(error, () => this.#redraw()),
      );
    }
    this.tools.paint(drawn && { ...drawn, rows });
    this.#paintPosition();
    if (this.isDrawn) this.#options.onDrawn?.();
  }

  #paintPosition() {
    this.#position.paint(this.recording, this.page, this.seen, this.#overlay.boxes);
  }
}
