// The EEG viewer that every screen uses: toolbar, traces, boxes, split view and position bar.
//
//   const viewer = new Viewer({ signal, onSelect: (id) => ... });
//   root.append(viewer.element);            // It fills a flex parent.
//   viewer.open(recordingId, { boxes, focus: boxes[0] });
//   viewer.setBoxes(otherBoxes);
//
// For tests and styles, `element` has data-state (loading, drawn or failed), and data-recording,
// data-start and data-seconds for the page in view.
import { fill, h } from '../lib/dom.js';
import { themeEvents } from '../lib/theme.js';
import { AutoPager } from './auto-pager.js';
import { calibrate, screenScale, watchScreen } from './calibration.js';
import { bindShortcuts, showShortcuts } from './keys.js';
import { showDisplayMenu } from './display-menu.js';
import { editMontages } from './montage-editor.js';
import { rowOf } from './montage.js';
import { speller } from './names.js';
import { askTime, neighbouringBox, stepByWheel } from './navigation.js';
import { Overlay } from './overlay.js';
import { isOwn, OWN } from './own-montages.js';
import { blanksOf, clampStart, linesOf, reachOf, startAfterTurn, startAround } from './page.js';
import { paintPage } from './paint.js';
import { Pane } from './pane.js';
import { printsAsPage } from './picture.js';
import { PositionBar } from './position-bar.js';
import { RowControls } from './row-controls.js';
import { DisplaySettings } from './settings.js';
import { Sheet } from './sheet.js';
import { viewerShortcuts } from './shortcuts.js';
import { Source } from './source.js';
import { endOf, overlaps, uncovered, union } from './spans.js';
import { Status } from './status.js';
import { Toolbar } from './toolbar.js';
import { Toolbox } from './tools/toolbox.js';
import { captionOf, idleFilterNotes } from './wording.js';

/** @import {DisplayLimits, Recording, Span} from '../lib/types.js' */
/** @import {Box} from './boxes.js' */
/** @import {Shortcut} from './keys.js' */
/** @import {Row} from './montage.js' */
/** @import {BoxListeners} from './overlay.js' */
/** @import {Line} from './paint.js' */
/** @import {Chunk} from './samples.js' */
/** @import {Settings} from './settings.js' */
/** @import {Drawn} from './tools/toolbox.js' */

/** @typedef {object} ViewerOptions
 * @property {AbortSignal} signal Ends the viewer.
 * @property {DisplayLimits} [limits] A trial's.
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
  #start = 0;
  /** A page length that holds only while a tool wants it.
   * @type {number | null} */
  #heldSeconds = null;
  #scale = screenScale();
  /** As last drawn.
   * @type {(Line | null)[]} */
  #lines = [];
  /** Counts what has been asked for, so that a late answer to an earlier request is ignored. */
  #openings = 0;
  #drawings = 0;
  #frame = 0;
  #status;
  #source;
  #sheet;
  #pane;
  #overlay;
  #toolbar;
  #position;
  #shortcuts;

  /** @param {ViewerOptions & BoxListeners} options */
  constructor(options) {
    const { signal, limits } = (this.#options = options);
    const redraw = () => this.#redraw();
    const say = (/** @type {string} */ text) => this.say(text);
    this.element = h('div', { class: 'viewer', 'data-state': 'loading' });
    /** The user's settings, and what the trial lets them choose from. */
    this.allowed = new DisplaySettings(limits);
    this.#status = new Status(this.element, signal);
    this.#source = new Source(signal);
    this.#pane = new Pane(LOWEST_ROW, redraw, signal);
    this.#sheet = new Sheet(this.allowed, (row) => this.rowControls.showMenu(row));
    this.rowControls = new RowControls(this.#sheet, this.#pane, { redraw, say }, signal);
    this.#overlay = new Overlay(this.#pane, { ...options, say });
    this.pager = new AutoPager(
      { turn: () => this.turn(1), pace: () => this.settings.pace, changed: redraw },
      signal,
    );
    this.tools = new Toolbox(
      {
        viewer: this,
        pane: this.#pane,
        overlay: this.#overlay,
        redraw,
        usualSeconds: () => this.allowed.values.seconds,
        holdSeconds: (seconds) => {
          const isAllowed =
            !this.allowed.isLimited('seconds') || limits?.seconds?.includes(seconds ?? 0);
          this.#heldSeconds = isAllowed ? seconds : null;
        },
        allowsSplit: () => limits?.split_view !== false,
      },
      signal,
    );
    this.#toolbar = new Toolbar(
      {
        change: (changes) => this.change(changes),
        more: (anchor) => showDisplayMenu(this, anchor, signal),
        help: () => this.showHelp(),
      },
      this.allowed,
      this.tools.buttons,
      signal,
    );
    this.#position = new PositionBar(this, this.#toolbar.limitsText, redraw, signal);
    fill(
      this.element,
      this.#toolbar.element,
      this.#status.notes,
      this.tools.banner,
      h(
        'div',
        { class: 'viewer-panes' },
        this.#pane.element,
        this.tools.panels,
        this.#status.message,
      ),
      this.tools.bars,
      this.#position.element,
    );
    this.#shortcuts = [...(options.shortcuts ?? []), ...viewerShortcuts(this)];
    bindShortcuts(this.#shortcuts, this.element, signal);
    stepByWheel(this.#pane, (steps) => this.step(steps));
    watchScreen(() => this.#rescale(), signal);
    themeEvents.addEventListener('change', redraw, { signal });
    printsAsPage(this, signal);
  }

  /** What is in force now. `montage` is the one shown, which may be a fallback, as marks and answers
   * store it; `seconds` is the page's length however that was chosen.
   * @returns {Settings} */
  get settings() {
    const { values } = this.allowed;
    const id = this.#sheet.montage.id || values.montage;
    const { speed } = values;
    const fitted = speed && this.#pane.width / (speed * this.pixelsPerMm);
    const seconds = fitted || (this.#heldSeconds ?? values.seconds);
    return { ...values, seconds, montage: isOwn(id) ? OWN : id };
  }

  /** In CSS pixels; true once the screen has been calibrated. */
  get pixelsPerMm() {
    return this.#scale.pixelsPerMm;
  }

  get rows() {
    return this.#sheet.rows;
  }

  /** CSS pixels a unit, downwards: negative for a signal that is not a voltage.
   * @param {Row | number} which A row, or its index. */
  gainOf(which) {
    const row = typeof which === 'number' ? this.rows[which] : which;
    if (row.unit === 'uV') return this.pixelsPerMm / this.#sheet.sensitivityOf(row);
    return this.#lines[this.rows.indexOf(row)]?.gain ?? 0;
  }

  /** The settings in words. */
  caption() {
    return captionOf(this.settings, this.#sheet);
  }

  /** A channel's or an electrode's name, with the old or new names that the user likes.
   * @param {string} name */
  spell(name) {
    return speller(this.recording?.channels ?? [], this.allowed.values.naming)(name);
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
    const { lff, hff, notch, sensitivity, seconds } = this.settings;
    return {
      lff,
      hff,
      notch,
      sensitivity,
      seconds: Number(seconds.toFixed(3)),
      ica_used: this.tools.icaUsed,
    };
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
    this.pager.stop();
    this.#heldSeconds = null;
    this.#sheet.setRecording(null);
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
    this.#sheet.setRecording(this.recording);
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
    const settings = this.#heldSeconds ? this.allowed.values : this.settings;
    const start = focus ? startAround(recording, focus, settings.seconds) : 0;
    this.#source.samples.prefetch(recording, ...reachOf(start, settings));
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
      this.#sheet.detour(span.channel, montage);
      this.#arrange();
      this.#pane.scrollTo(rowOf(recording.channels, this.rows, span.channel));
    }
    this.#measure();
    this.goTo(startAround(recording, span, this.settings.seconds));
  }

  /** @param {number} start Of the page, in seconds. */
  goTo(start) {
    if (!this.recording) return;
    if (this.allowed.values.speed) this.#measure();
    this.#start = clampStart(this.recording, start, this.settings.seconds);
    this.#redraw();
  }

  /** Bring a time to about the middle of a page that starts on a whole second.
   * @param {number} time */
  seek(time) {
    this.goTo(Math.min(Math.round(time - this.settings.seconds / 2), Math.floor(time)));
  }

  /** False where there is no page that way.
   * @param {number} direction 1 or -1. */
  turn(direction) {
    const from = this.#start;
    if (this.recording) this.goTo(startAfterTurn(this.recording, this.page, direction));
    return this.#start !== from;
  }

  /** By a second each, or by a fifth on a page shorter than two.
   * @param {number} steps */
  step(steps) {
    const start = this.#start + steps / (this.settings.seconds < 2 ? 5 : 1);
    this.goTo(Number(start.toFixed(6)));
  }

  /** Select the next or the previous box, and bring it into view.
   * @param {number} direction 1 or -1. */
  stepMark(direction) {
    const { page } = this;
    const box = neighbouringBox(this.#overlay.boxes, this.selected, page, direction);
    if (!box) return this.say(`There is no ${direction > 0 ? 'later' : 'earlier'} mark.`);
    const { start, duration } = box;
    if (start < page.start || endOf(box) > endOf(page)) this.reveal({ start, duration });
    this.#overlay.choose(box.id);
  }

  async askTime() {
    const time = this.recording && (await askTime(this.recording.duration, this.#options.signal));
    if (time !== null) this.seek(time);
  }

  /** Change and remember settings, as the toolbar does.
   * @param {Partial<Settings>} changes */
  change(changes) {
    const zooms = changes.seconds || changes.speed;
    // Zooming keeps the box that is being looked at on the page.
    const anchor =
      zooms &&
      this.#overlay.boxes.find(
        (box) => (box.spotlight || box.id === this.selected) && overlaps(box, this.page),
      );
    this.allowed.change(changes);
    if (zooms) this.#heldSeconds = null;
    if (changes.montage) this.#sheet.endDetour();
    if (['montage', 'naming', 'sideColours'].some((name) => name in changes)) this.#arrange();
    else this.#showNotes();
    if (anchor) this.reveal({ start: anchor.start, duration: anchor.duration });
    else this.goTo(this.#start);
    this.#redraw();
  }

  /** Go on to the next montage that the recording can give. */
  nextMontage() {
    this.change({ montage: this.#sheet.nextId });
  }

  async editMontages() {
    const spell = (/** @type {string} */ name) => this.spell(name);
    const channels = this.recording?.channels ?? [];
    const saved = await editMontages(channels, this.#sheet.montage.id, spell, this.#options.signal);
    this.change({ montage: saved || undefined });
  }

  async calibrate() {
    await calibrate(this.#options.signal);
    this.#rescale();
  }

  showHelp() {
    showShortcuts(this.#shortcuts, this.#options.signal);
  }

  /** Tell the reader something, over the traces, until the page is next drawn.
   * @param {string} text */
  say(text) {
    this.#status.say(text);
  }

  /** Draw at once, not at the next frame. */
  drawNow() {
    this.#drawings++;
    this.#draw();
  }

  /** Build the rows for the recording and montage. */
  #arrange() {
    const sheet = this.#sheet;
    sheet.arrange();
    this.#pane.setRows(sheet.rows.map(({ chain }, i) => ({ chain, label: sheet.labels[i] })));
    this.#showNotes();
    this.#overlay.setRows(this.recording, sheet.rows);
    this.#redraw();
  }

  #showNotes() {
    const idle = idleFilterNotes(this.recording?.channels ?? [], this.rows, this.settings);
    this.#status.setNotes([...this.#sheet.montage.notes, ...idle]);
  }

  #rescale() {
    this.#scale = screenScale();
    this.#redraw();
  }

  #measure() {
    this.tools.layOut();
    this.#pane.measure();
  }

  /** @param {'loading' | 'drawn'} state */
  #setState(state) {
    this.#status.set(state, this.recording, this.page);
    if (state === 'drawn') this.pager.drawn();
    else this.pager.waiting();
  }

  /** @param {any} error
   * @param {() => void} retry */
  #fail(error, retry) {
    this.pager.stop();
    this.#status.fail(error, retry);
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
    const before = this.#pane.width;
    this.#measure();
    const { recording, settings, page, rows } = this;
    const pane = Object.assign(this.#pane, { start: page.start, seconds: page.duration });
    /** @type {Drawn | null} */
    let drawn = null;
    // At a fixed speed, a wider page needs more samples than were asked for.
    const chunks =
      recording &&
      ((pane.width === before && arrived) ||
        this.#source.samples.get(recording, ...reachOf(page.start, settings)));
    if (!recording || !chunks) {
      pane.clear(pane.traceCanvas);
    } else if (Array.isArray(chunks)) {
      const shown = this.tools.transform(chunks);
      this.#lines = linesOf(pane, rows, shown, settings, (row) => this.gainOf(row));
      drawn = { rows, chunks: shown, lines: this.#lines };
      paintPage(pane, blanksOf(recording, page), this.#lines);
      if (pane.width > 0) this.seen = union([...this.seen, page]);
      this.#setState('drawn');
      const [from] = reachOf(page.start - page.duration, settings);
      this.#source.samples.prefetch(recording, from, endOf(page) + 2 * page.duration);
    } else {
      paintPage(pane, blanksOf(recording, page), []);
      this.#setState('loading');
      const ticket = this.#drawings;
      chunks.then(
        (loaded) => ticket === this.#drawings && this.#draw(loaded),
        (error) => ticket === this.#drawings && this.#fail(error, () => this.#redraw()),
      );
    }
    this.tools.paint(drawn);
    const hasEcg = rows.some(({ kind }) => kind === 'ecg');
    const montage = this.#sheet.montage.id || settings.montage;
    this.#toolbar.showSettings({ ...settings, montage }, { hasEcg });
    this.#position.showSpeed(pane.width / page.duration / this.pixelsPerMm, this.#scale.state);
    this.#paintPosition();
    if (this.isDrawn) this.#options.onDrawn?.();
  }

  #paintPosition() {
    this.#position.paint(this.#overlay.boxes);
  }
}
