// The EEG viewer that every screen uses: toolbar, traces, boxes, split view and position bar.
//
//   const viewer = new Viewer({ user, signal, onSelect: (id) => ... });
//   root.append(viewer.element);            // It fills a flex parent.
//   viewer.open(recordingId, { boxes, focus: boxes[0] });
//   viewer.setBoxes(otherBoxes);
//
// For tests and styles, `element` has data-state (loading, drawn or failed), and data-recording,
// data-start and data-seconds for the page in view.
import { connection } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { paintBand, paintBoxes } from './boxes.js';
import { lengthText } from './format.js';
import { Gestures } from './gestures.js';
import { bindShortcuts, showShortcuts } from './keys.js';
import { buildMontage, montageShowing, rowOf } from './montage.js';
import { blanksOf, clampStart, linesOf, reachOf, startAfterTurn, startAround } from './page.js';
import { INK, paintPage, paintScaleBar } from './paint.js';
import { Pane } from './pane.js';
import { PositionBar } from './position-bar.js';
import { CHOICES, loadSettings, remember } from './settings.js';
import { viewerShortcuts } from './shortcuts.js';
import { Source } from './source.js';
import { endOf, uncovered, union } from './spans.js';
import { SplitView } from './split-view.js';
import { Toolbar } from './toolbar.js';

/** @import {Recording, Span} from '../lib/types.js' */
/** @import {Box, PlacedBox} from './boxes.js' */
/** @import {Draft, Surface} from './gestures.js' */
/** @import {Shortcut} from './keys.js' */
/** @import {Montage} from './montage.js' */
/** @import {Chunk} from './samples.js' */
/** @import {Settings} from './settings.js' */

/** @typedef {Span & {channel: string}} Place */

/** @typedef {object} ViewerOptions
 * @property {{id: number}} user Whose settings to use and remember.
 * @property {AbortSignal} signal Ends the viewer.
 * @property {Shortcut[]} [shortcuts] The screen's; they win over the viewer's.
 * @property {(id: string | null) => void} [onSelect] The user has selected a box, or none.
 * @property {(place: Place) => void} [onDraw] The user has drawn a box; add it with setBoxes().
 * @property {(id: string, place: Place) => void} [onMove] Or moved or resized one.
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
  /** Whether the user can draw, move and resize boxes. */
  editable = false;
  /** @type {string | null} */
  selected = null;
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
  /** @type {PlacedBox[]} */
  #boxes = [];
  #start = 0;
  #startBeforeSplit = 0;
  #choosingStretch = false;
  #icaUsed = false;
  /** Counts what has been asked for, so that a late answer to an earlier request is ignored. */
  #openings = 0;
  #drawings = 0;
  #frame = 0;
  #retry = () => {};
  #message = h('div', { class: 'viewer-message', role: 'status' });
  #notes = h('div', { class: 'viewer-notes', role: 'status' });
  #source;
  #pane;
  #gestures;
  #split;
  #toolbar;
  #position;
  #shortcuts;

  /** @param {ViewerOptions} options */
  constructor(options) {
    const { user, signal } = (this.#options = options);
    const redraw = () => this.#redraw();
    this.#saved = loadSettings(user);
    this.#source = new Source(signal);
    this.#pane = new Pane(LOWEST_ROW, redraw, signal);
    this.#split = new SplitView({ redraw, close: () => this.toggleSplit() }, signal);
    this.#toolbar = new Toolbar(
      {
        change: (changes) => this.change(changes),
        split: () => this.toggleSplit(),
        help: () => this.showHelp(),
      },
      signal,
    );
    this.#position = new PositionBar(
      (time) => this.goTo(Math.round(time - this.settings.seconds / 2)),
      (direction) => this.turn(direction),
    );
    this.#gestures = new Gestures(this.#pane, {
      surface: () => this.#surface(),
      select: (id) => this.#choose(id),
      redraw: () => this.#paintOverlay(),
      commit: (draft) => this.#commit(draft),
    });
    this.element = h(
      'div',
      { class: 'viewer', 'data-state': 'loading' },
      this.#toolbar.element,
      this.#notes,
      h('div', { class: 'viewer-panes' }, this.#pane.element, this.#split.element, this.#message),
      this.#split.bar,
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

  /** What the API stores with a mark or an answer. */
  get display() {
    const { lff, hff, notch, sensitivity } = this.settings;
    return { lff, hff, notch, sensitivity, ica_used: this.#icaUsed };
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
    this.#gestures.cancel();
    this.#split.close();
    this.#passing = {};
    this.#choosingStretch = this.#icaUsed = false;
    this.selected = this.recording = null;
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
      const again = () => this.open(id, { ...opening, boxes: this.#boxes });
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
    const channels = this.recording?.channels ?? [];
    const names = [...new Set(boxes.map(({ channel }) => channel))];
    const rows = new Map(names.map((name) => [name, rowOf(channels, this.#montage.rows, name)]));
    this.#boxes = boxes.map((box) => ({ ...box, row: rows.get(box.channel) ?? -1 }));
    if (!boxes.some(({ id }) => id === this.selected)) this.selected = null;
    this.#paintOverlay();
  }

  /** Does not call onSelect.
   * @param {string | null} id */
  select(id) {
    this.selected = id;
    this.#paintOverlay();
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
    const anchor = this.#boxes.find(
      (box) =>
        (box.spotlight || box.id === this.selected) &&
        box.start < endOf(this.page) &&
        endOf(box) > this.#start,
    );
    Object.assign(this.#saved, changes);
    remember(this.#options.user, 'display', this.#saved);
    if (changes.seconds) delete this.#passing.seconds;
    if (changes.montage) {
      delete this.#passing.montage;
      this.#gestures.cancel();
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

  /** Close the split view if it is open; else make the next drag choose a stretch for it, or not. */
  toggleSplit() {
    this.#choosingStretch = !this.#choosingStretch && !this.#split.subject;
    if (this.#split.subject) {
      const { span } = this.#split.subject;
      const isStillThere = span.start < endOf(this.page) && endOf(span) > this.#start;
      this.#split.close();
      delete this.#passing.seconds;
      this.goTo(isStillThere ? this.#startBeforeSplit : this.#start);
    }
    this.#redraw();
  }

  /** Back out of one thing: a drag, the split view or the selection. */
  escape() {
    if (this.#gestures.cancel()) return;
    if (this.#choosingStretch || this.#split.subject) this.toggleSplit();
    else this.#choose(null);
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
      this.#montage.rows.map(({ label, chain, kind, unit }) => {
        const title =
          unit === 'uV'
            ? label
            : `${label} (${unit || 'no unit'}): unfiltered, fitted to its row, positive up`;
        const look = unit === 'uV' ? kind : 'fitted';
        return { chain, label: h('div', { title, 'data-kind': look }, h('span', {}, label)) };
      }),
    );
    fill(this.#notes, this.#montage.notes.join(' '));
    this.setBoxes(this.#boxes);
    this.#redraw();
  }

  /** @param {string | null} id */
  #choose(id) {
    this.select(id);
    this.#options.onSelect?.(id);
  }

  /** @returns {Surface | null} */
  #surface() {
    if (!this.recording || !this.isDrawn) return null;
    const { selected, editable } = this;
    const { duration } = this.recording;
    return {
      boxes: this.#boxes,
      selected,
      editable,
      duration,
      choosingStretch: this.#choosingStretch,
    };
  }

  /** @param {Draft} draft */
  #commit({ kind, box, row, start, duration }) {
    const { recording } = this;
    if (!recording) return;
    if (kind === 'stretch') return this.#openSplit(recording, { start, duration });
    const channel = box?.row === row ? box.channel : this.#montage.rows[row]?.name;
    if (!channel) return this.say('This row cannot be marked: it has no label of its own.');
    if (recording.gaps.some((gap) => gap.start <= start && start + duration <= endOf(gap))) {
      return this.say('Nothing was recorded there.');
    }
    this.say('');
    if (!box) return this.#options.onDraw?.({ start, duration, channel });
    this.#choose(box.id);
    this.#options.onMove?.(box.id, { start, duration, channel });
  }

  /** Each half keeps about the paper speed of the whole, unless the stretch needs more seconds.
   * @param {Recording} recording
   * @param {Span} span */
  #openSplit(recording, span) {
    const wanted = Math.max(this.#saved.seconds / 2, span.duration);
    if (!this.#split.subject) this.#startBeforeSplit = this.#start;
    this.#passing.seconds =
      CHOICES.seconds.find((seconds) => seconds >= wanted) ?? this.#saved.seconds;
    this.#choosingStretch = false;
    this.#icaUsed = true;
    this.#split.open(recording, span);
    this.reveal(span);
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
    const isSplitting = this.#choosingStretch || this.#split.subject !== null;
    this.#toolbar.showSettings(settings, {
      hasEcg: rows.some(({ kind }) => kind === 'ecg'),
      isSplitting,
    });
    this.element.classList.toggle('is-split', this.#split.subject !== null);
    pane.measure();
    this.#split.paint(page);
    const chunks =
      recording &&
      (arrived ?? this.#source.samples.get(recording, ...reachOf(page.start, settings)));
    if (!recording || !chunks) {
      pane.clear(pane.traceCanvas);
    } else if (Array.isArray(chunks)) {
      paintPage(pane, blanksOf(recording, page), linesOf(pane, rows, chunks, settings));
      if (pane.width > 0) this.seen = union([...this.seen, page]);
      this.#setState('drawn');
      if (this.#choosingStretch) this.say('Drag over the stretch to split.');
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
    this.#paintOverlay();
    if (this.isDrawn) this.#options.onDrawn?.();
  }

  #paintOverlay() {
    const pane = this.#pane;
    const context = pane.clear(pane.overlayCanvas);
    this.#position.paint(this.recording, this.page, this.seen, this.#boxes);
    if (!this.isDrawn) return;
    const { draft } = this.#gestures;
    const stretch = draft?.kind === 'stretch' ? draft : this.#split.subject?.span;
    if (stretch) paintBand(context, pane, stretch, INK.accent);
    paintScaleBar(context, pane, this.settings.sensitivity);
    if (!draft || draft.kind === 'stretch') {
      return paintBoxes(context, pane, this.#boxes, this.selected, this.editable);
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
    const others = this.#boxes.filter(({ id }) => id !== dragged.id);
    paintBoxes(context, pane, [...others, dragged], dragged.id, true);
  }
}
