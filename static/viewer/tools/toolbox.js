// The reading tools, as the viewer sees them: some elements to place, and a few calls to make.
import { h } from '../../lib/dom.js';
import { isProbe } from '../gestures.js';
import { CHOICES } from '../settings.js';
import { endOf } from '../spans.js';
import { SplitView } from '../split-view.js';
import { Cursor, CURSOR_HELP } from './cursor.js';
import { PROBE_TITLES, ProbePanel } from './probe-panel.js';
import { RemovalBanner } from './removal-banner.js';
import { traceAt } from './ruler.js';
import { Spectrogram } from './spectrogram.js';
import { toolButton } from './tool-menu.js';

/** @import {Span} from '../../lib/types.js' */
/** @import {Tool} from '../gestures.js' */
/** @import {Shortcut} from '../keys.js' */
/** @import {Row} from '../montage.js' */
/** @import {Overlay} from '../overlay.js' */
/** @import {Line} from '../paint.js' */
/** @import {Pane} from '../pane.js' */
/** @import {Chunk} from '../samples.js' */
/** @import {Viewer} from '../viewer.js' */
/** @import {ProbeName} from './probe-panel.js' */
/** @import {Scene} from './probe.js' */
/** @import {ToolEntry} from './tool-menu.js' */

/** @typedef {object} ToolHost
 * @property {Viewer} viewer Not read until its constructor has returned.
 * @property {Pane} pane
 * @property {Overlay} overlay
 * @property {() => void} redraw
 * @property {() => number} usualSeconds The page length that the user has chosen.
 * @property {(seconds: number | null) => void} holdSeconds Use another for now; null lets go.
 * @property {() => boolean} allowsSplit */

/** A page as it was drawn: `chunks` as transform() gave them, and a line for each row.
 * @typedef {{rows: Row[], chunks: Chunk[], lines: (Line | null)[]}} Drawn */

export class Toolbox {
  /** Whether components have been asked for since reset(). */
  icaUsed = false;

  #host;
  #split;
  #cursor;
  #spectrogram;
  #panel = new ProbePanel(() => this.#use(null));
  #removed = new RemovalBanner(
    () => this.#putBack(),
    () => this.#takeCompanions(),
  );
  #announcer = h('div', { class: 'tool-announcer visually-hidden', 'aria-live': 'polite' });
  /** @type {Scene | null} */
  #scene = null;
  #startBeforeSplit = 0;

  /** @param {ToolHost} host
   * @param {AbortSignal} signal */
  constructor(host, signal) {
    this.#host = host;
    const { viewer, overlay, pane, redraw } = host;
    this.#cursor = new Cursor(host, (text) => this.#announce(text), signal);
    this.#spectrogram = new Spectrogram(viewer, signal);
    this.#split = new SplitView(
      {
        redraw,
        close: () => this.#closeSplit(),
        begin: () => this.#putBack(),
        toggle: (ica, stretch, k) => {
          this.#removed.toggle(ica, stretch, k);
          redraw();
        },
      },
      signal,
    );
    overlay.tools = {
      split: (span) => this.#openSplit(span),
      expectSplit: (span) => {
        if (viewer.recording && host.allowsSplit()) this.#split.expect(viewer.recording, span);
      },
      probe: (draft) => this.#announce(this.#panel.moveTo(draft)),
      rowAt: (x, y) =>
        overlay.tool === 'ruler' && this.#scene ? traceAt(this.#scene, x, y) : pane.rowAt(y),
      spell: (name) => viewer.spell(name),
      isShowing: () => isProbe(overlay.tool) || this.#cursor.isOn,
      paint: (context) => {
        this.#panel.paint(context, pane);
        this.#cursor.paint(context);
      },
    };
    const entries = this.#entries().filter(({ key }) => key !== 's' || host.allowsSplit());
    /** Goes in the toolbar. */
    this.buttons = toolButton(entries, signal);
    /** Goes above the panes. */
    this.banner = this.#removed.element;
    /** Goes in .viewer-panes, after the traces. */
    this.panels = h('div', {}, this.#split.element, this.#panel.element, this.#announcer);
    /** Goes just above the position bar. */
    this.bars = h('div', { class: 'tool-bars' }, this.#split.bar, this.#spectrogram.element);
    this.shortcuts = this.#shortcuts(entries);
  }

  /** For a new item or recording. */
  reset() {
    this.#split.close();
    this.#removed.removal = null;
    this.icaUsed = false;
    this.#use(null);
  }

  /** What has been taken out of the traces, in words, for pictures; '' for nothing. */
  caption() {
    return this.#removed.caption;
  }

  /** Call before the pane is measured: the tools may take room from it. */
  layOut() {
    const { viewer, pane } = this.#host;
    const isSplit = this.#split.subject !== null;
    pane.cropsCanvases = isSplit;
    viewer.element.classList.toggle('is-split', isSplit);
    this.#removed.show(isSplit, viewer.recording, viewer.rows);
  }

  /** The samples to draw in place of the stored ones. A chunk gives the same object for as long as
   * the same components are out, and itself while none is.
   * @param {Chunk[]} chunks */
  transform(chunks) {
    const { removal } = this.#removed;
    return removal ? chunks.map((chunk) => removal.apply(chunk)) : chunks;
  }

  /** Call after each drawing. It paints the overlay too.
   * @param {Drawn | null} drawn Null while there are no traces. */
  paint(drawn) {
    const { viewer, overlay, pane } = this.#host;
    const { recording, page, settings } = viewer;
    const { names: removed, removal } = this.#removed;
    /** @param {string} name */
    const spell = (name) => viewer.spell(name);
    this.#scene =
      drawn?.chunks.length && recording
        ? { ...drawn, pane, recording, page, filters: settings, removed, spell }
        : null;
    this.#split.paint(page, removal?.components ?? []);
    this.#spectrogram.paint();
    this.#cursor.setScene(this.#scene);
    this.#panel.setScene(this.#scene);
    if (drawn && overlay.tool === 'stretch') viewer.say('Drag over the stretch to split.');
    overlay.setPage(drawn && { stretch: this.#split.subject?.span });
  }

  /** @returns {ToolEntry[]} */
  #entries() {
    const { overlay } = this.#host;
    /** @type {(name: ProbeName, key: string, help: string) => ToolEntry} */
    const probe = (name, key, help) => ({
      title: PROBE_TITLES[name],
      key,
      help,
      run: () => this.#use(overlay.tool === name ? null : name),
      isOn: () => overlay.tool === name,
    });
    return [
      probe('ruler', 'l', 'Ruler: time, voltage and frequency along a trace'),
      probe('map', 'v', 'Voltage map of the scalp at an instant'),
      probe('spectrum', 'f', 'Spectrum of a stretch of one row'),
      {
        title: 'Spectrogram',
        key: 'h',
        help: 'Spectrogram of the whole recording',
        run: () => this.#spectrogram.toggle(),
        isOn: () => this.#spectrogram.isOpen,
      },
      {
        title: 'Split view',
        key: 's',
        help: 'Split the stretch that you drag over next; close the split view',
        run: () => this.#toggleSplit(),
        isOn: () => overlay.tool === 'stretch' || this.#split.subject !== null,
      },
      {
        title: 'Keyboard cursor',
        key: 'k',
        help: 'Keyboard cursor, to mark and to place the tools without a pointer',
        run: () => this.#toggleCursor(),
        isOn: () => this.#cursor.isOn,
      },
    ];
  }

  /** @param {ToolEntry[]} entries
   * @returns {Shortcut[]} */
  #shortcuts(entries) {
    const { allowsSplit } = this.#host;
    const forSplit = [
      { keys: ['Shift+Drag'], help: 'Split a stretch into independent components' },
      {
        keys: ['Ctrl+ArrowDown'],
        help: 'Go to the components: Up and Down choose one, Enter takes it out or puts it back',
        run: () => this.#split.focus(),
      },
      {
        keys: ['Ctrl+Shift+ArrowDown'],
        help: 'Also take out the components that burst together with those that are out',
        run: () => this.#takeCompanions(),
      },
      { keys: ['Ctrl+ArrowUp'], help: 'Put all components back', run: () => this.#putBack() },
    ];
    return [
      ...entries.map(({ key, help, run }) => ({ keys: [key], help, run })),
      ...CURSOR_HELP,
      ...(allowsSplit() ? forSplit : []),
      {
        keys: ['Shift+PageUp', 'Shift+PageDown'],
        help: 'A fiftieth of the recording back or on',
        repeats: true,
        run: (which) => this.#spectrogram.jump(which ? 1 : -1),
      },
      {
        keys: ['Escape'],
        help: 'Cancel a drag, close a tool or the split view, or deselect',
        run: () => this.#escape(),
      },
    ];
  }

  /** For screen readers.
   * @param {string} text */
  #announce(text) {
    this.#announcer.textContent = text;
  }

  /** @param {Tool | null} tool */
  #use(tool) {
    const { overlay, redraw } = this.#host;
    overlay.gestures.cancel();
    overlay.tool = tool;
    this.#panel.use(isProbe(tool) ? tool : null);
    // An item to classify, or the selected mark, is what the reader wants to know about.
    const box = overlay.boxes.find(({ id, spotlight }) => spotlight || id === overlay.selected);
    if (box && isProbe(tool)) this.#panel.begin({ ...box, at: box.start + box.duration / 2 });
    this.#announce(this.#panel.show());
    redraw();
  }

  #toggleCursor() {
    this.#cursor.toggle();
    this.#host.overlay.paint();
  }

  #escape() {
    const { overlay } = this.#host;
    if (overlay.gestures.cancel()) this.#announce('Cancelled.');
    else if (overlay.tool) this.#use(null);
    else if (this.#split.subject) this.#closeSplit();
    else if (this.#cursor.isOn) this.#toggleCursor();
    else if (overlay.selected || !this.#spectrogram.isOpen) overlay.choose(null);
    else this.#spectrogram.toggle();
  }

  #putBack() {
    if (this.#removed.removal) this.#announce('All components are back in the traces.');
    this.#removed.removal = null;
    this.#host.redraw();
  }

  #takeCompanions() {
    this.#removed.takeCompanions();
    this.#host.redraw();
  }

  #toggleSplit() {
    if (this.#split.subject) this.#closeSplit();
    else this.#use(this.#host.overlay.tool === 'stretch' ? null : 'stretch');
  }

  #closeSplit() {
    const { viewer, holdSeconds } = this.#host;
    const span = this.#split.subject?.span;
    const { page } = viewer;
    const isStillThere = span && span.start < endOf(page) && endOf(span) > page.start;
    this.#split.close();
    holdSeconds(null);
    viewer.goTo(isStillThere ? this.#startBeforeSplit : page.start);
  }

  /** Each half keeps about the paper speed of the whole, unless the stretch needs more seconds.
   * @param {Span} span */
  #openSplit(span) {
    const { viewer, usualSeconds, holdSeconds, allowsSplit } = this.#host;
    if (!viewer.recording) return;
    if (!allowsSplit()) return viewer.say('The split view is off in this trial.');
    const wanted = Math.max(usualSeconds() / 2, span.duration);
    if (!this.#split.subject) this.#startBeforeSplit = viewer.page.start;
    holdSeconds(CHOICES.seconds.find((seconds) => seconds >= wanted) ?? null);
    this.#use(null);
    this.icaUsed = true;
    this.#split.open(viewer.recording, span);
    viewer.reveal(span);
  }
}
