// The reading tools, as the viewer sees them: some elements to place, and a few calls to make.
import { h } from '../../lib/dom.js';
import { keyCap } from '../keys.js';
import { CHOICES } from '../settings.js';
import { endOf } from '../spans.js';
import { SplitView } from '../split-view.js';

/** @import {Span} from '../../lib/types.js' */
/** @import {Shortcut} from '../keys.js' */
/** @import {Row} from '../montage.js' */
/** @import {Overlay} from '../overlay.js' */
/** @import {Line} from '../paint.js' */
/** @import {Pane} from '../pane.js' */
/** @import {Chunk} from '../samples.js' */
/** @import {Viewer} from '../viewer.js' */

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
  /** Goes above the panes. */
  banner = h('div', { hidden: true });

  #host;
  #split;
  #startBeforeSplit = 0;

  /** @param {ToolHost} host
   * @param {AbortSignal} signal */
  constructor(host, signal) {
    this.#host = host;
    const toggle = () => this.#toggleSplit();
    this.#split = new SplitView({ redraw: host.redraw, close: toggle }, signal);
    host.overlay.onStretch = (span) => this.#openSplit(span);
    /** Goes in the toolbar. */
    this.buttons = h('button', { type: 'button', onclick: toggle }, 'Split', keyCap('s'));
    /** Goes in .viewer-panes, after the traces. */
    this.panels = this.#split.element;
    /** Goes just above the position bar. */
    this.bars = this.#split.bar;
    /** @type {Shortcut[]} */
    this.shortcuts = [
      { keys: ['Shift+Drag'], help: 'Split a stretch into independent components' },
      {
        keys: ['s'],
        help: 'Split the stretch that you drag over next; close the split view',
        run: toggle,
      },
      {
        keys: ['Escape'],
        help: 'Cancel a drag, close the split view, or deselect',
        run: () => this.#escape(),
      },
    ];
  }

  /** For a new item or recording. */
  reset() {
    this.#split.close();
    this.#host.overlay.choosingStretch = this.icaUsed = false;
  }

  /** What has been taken out of the traces, in words, for pictures; '' for nothing. */
  caption() {
    return '';
  }

  /** Call before the pane is measured: the tools may take room from it. */
  layOut() {
    const { viewer, overlay } = this.#host;
    const isSplit = this.#split.subject !== null;
    viewer.element.classList.toggle('is-split', isSplit);
    this.buttons.ariaPressed = String(isSplit || overlay.choosingStretch);
  }

  /** The samples to draw in place of the stored ones. A chunk gives the same object for as long as
   * the same components are out, and itself while none is.
   * @param {Chunk[]} chunks */
  transform(chunks) {
    return chunks;
  }

  /** Call after each drawing. It paints the overlay too.
   * @param {Drawn | null} drawn Null while there are no traces. */
  paint(drawn) {
    const { viewer, overlay } = this.#host;
    this.#split.paint(viewer.page);
    if (drawn && overlay.choosingStretch) viewer.say('Drag over the stretch to split.');
    const { sensitivity } = viewer.settings;
    overlay.setPage(drawn && { sensitivity, stretch: this.#split.subject?.span });
  }

  #escape() {
    const { overlay } = this.#host;
    if (overlay.gestures.cancel()) return;
    if (overlay.choosingStretch || this.#split.subject) this.#toggleSplit();
    else overlay.choose(null);
  }

  #toggleSplit() {
    const { viewer, overlay, holdSeconds, redraw } = this.#host;
    overlay.choosingStretch = !overlay.choosingStretch && !this.#split.subject;
    if (this.#split.subject) {
      const { span } = this.#split.subject;
      const { page } = viewer;
      const isStillThere = span.start < endOf(page) && endOf(span) > page.start;
      this.#split.close();
      holdSeconds(null);
      viewer.goTo(isStillThere ? this.#startBeforeSplit : page.start);
    }
    redraw();
  }

  /** @param {Span} span */
  #openSplit(span) {
    const { viewer, overlay, usualSeconds, holdSeconds, allowsSplit } = this.#host;
    if (!viewer.recording || !allowsSplit()) return;
    const wanted = Math.max(usualSeconds() / 2, span.duration);
    if (!this.#split.subject) this.#startBeforeSplit = viewer.page.start;
    holdSeconds(CHOICES.seconds.find((seconds) => seconds >= wanted) ?? null);
    overlay.choosingStretch = false;
    this.icaUsed = true;
    this.#split.open(viewer.recording, span);
    viewer.reveal(span);
  }
}
