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
import { calibrate, screenScale, watchScreen } from './calibration.js';
import { Drawing } from './drawing.js';
import { bindShortcuts, showShortcuts } from './keys.js';
import { showDisplayMenu } from './display-menu.js';
import { editMontages } from './montage-editor.js';
import { rowOf } from './montage.js';
import { speller } from './names.js';
import { Navigation, stepByWheel } from './navigation.js';
import { Overlay } from './overlay.js';
import { isOwn, OWN } from './own-montages.js';
import { clampStart, reachOf, startAround } from './page.js';
import { Pane } from './pane.js';
import { printsAsPage } from './picture.js';
import { PositionBar } from './position-bar.js';
import { RowControls } from './row-controls.js';
import { DisplaySettings } from './settings.js';
import { Sheet } from './sheet.js';
import { viewerShortcuts } from './shortcuts.js';
import { Source } from './source.js';
import { overlaps, uncovered } from './spans.js';
import { Status } from './status.js';
import { Toolbar } from './toolbar.js';
import { Toolbox } from './tools/toolbox.js';
import { captionOf, idleFilterNotes } from './wording.js';

/** @import {DisplayLimits, Recording, Span} from '../lib/types.js' */
/** @import {Box} from './boxes.js' */
/** @import {Shortcut} from './keys.js' */
/** @import {Row} from './montage.js' */
/** @import {BoxListeners} from './overlay.js' */
/** @import {Settings} from './settings.js' */

/** @typedef {object} ViewerOptions
 * @property {AbortSignal} signal Ends the viewer.
 * @property {DisplayLimits} [limits] A trial's.
 * @property {number} [newestVersion] Of the recordings, when the screen loaded its marks or items.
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
  /** Counts what has been asked for, so that a late answer to an earlier request is ignored. */
  #openings = 0;
  #drawing;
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
    const redraw = () => this.#drawing.request();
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
    this.navigation = new Navigation(this, this.#overlay, redraw, signal);
    const parts = { pane: this.#pane, source: this.#source, status: this.#status };
    this.#drawing = new Drawing(
      { viewer: this, ...parts, finish: () => this.#finishDrawing() },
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
    stepByWheel(this.#pane, (steps) => this.navigation.step(steps));
    watchScreen(() => this.#rescale(), signal);
    themeEvents.addEventListener('change', redraw, { signal });
    printsAsPage(this, signal);
  }

  /** What is in force now. `montage` is the one shown, which may be a fallback, as marks and answers
   * store it; `seconds` is the page's length however that was chosen.
   * @returns {Settings} */
  get settings() {
    const { values } = this.allowed;
    const { id } = this.#sheet;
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
    return this.#drawing.lines[this.rows.indexOf(row)]?.gain ?? 0;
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
    this.navigation.pager.stop();
    this.#heldSeconds = null;
    this.#sheet.setRecording(null);
    this.#overlay.selected = this.recording = null;
    this.seen = opening.seen ?? [];
    this.setBoxes(opening.boxes ?? []);
    this.#toolbar.showRecording(null);
    this.#status.set('loading', null, this.page);
    this.#arrange();
    try {
      const recording = await this.#source.describe(id);
      if (ticket !== this.#openings) return;
      // Channels have been corrected since, so the names that the screen holds may mean other traces.
      if (recording.version > (this.#options.newestVersion ?? Infinity)) return location.reload();
      this.recording = recording;
    } catch (error) {
      const again = () => this.open(id, { ...opening, boxes: this.#overlay.boxes });
      if (ticket === this.#openings) this.#status.fail(error, again);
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
    this.#position.paint(this.#overlay.boxes);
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
    this.#drawing.measure();
    this.goTo(startAround(recording, span, this.settings.seconds));
  }

  /** @param {number} start Of the page, in seconds. */
  goTo(start) {
    if (!this.recording) return;
    if (this.allowed.values.speed) this.#drawing.measure();
    this.#start = clampStart(this.recording, start, this.settings.seconds);
    this.#drawing.request();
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
    if (changes.ecgSensitivity) this.#sheet.markLabels();
    if (anchor) this.reveal({ start: anchor.start, duration: anchor.duration });
    else this.goTo(this.#start);
    this.#drawing.request();
  }

  /** Go on to the next montage that the recording can give. */
  nextMontage() {
    this.change({ montage: this.#sheet.nextId });
  }

  async editMontages() {
    const spell = (/** @type {string} */ name) => this.spell(name);
    const channels = this.recording?.channels ?? [];
    const saved = await editMontages(channels, this.#sheet.id, spell, this.#options.signal);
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
    this.#drawing.now();
  }

  /** Build the rows for the recording and montage. */
  #arrange() {
    const sheet = this.#sheet;
    sheet.arrange();
    this.#pane.setRows(sheet.rows.map(({ chain }, i) => ({ chain, label: sheet.labels[i] })));
    this.#showNotes();
    this.#overlay.setRows(this.recording, sheet.rows);
    this.#drawing.request();
  }

  #showNotes() {
    const idle = idleFilterNotes(this.recording?.channels ?? [], this.rows, this.settings);
    this.#status.setNotes([...this.#sheet.montage.notes, ...idle]);
  }

  #rescale() {
    this.#scale = screenScale();
    this.#drawing.request();
  }

  /** Bring the bars into line with the page just drawn. */
  #finishDrawing() {
    const { settings } = this;
    this.navigation.pager.follow(this.element.dataset.state);
    this.#toolbar.showSettings({ ...settings, montage: this.#sheet.id });
    this.#position.showSpeed(
      this.#pane.width / settings.seconds / this.pixelsPerMm,
      this.#scale.state,
    );
    this.#position.paint(this.#overlay.boxes);
    if (this.isDrawn) this.#options.onDrawn?.();
  }
}
