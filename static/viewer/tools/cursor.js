// A cursor that does by keys what the pointer does by dragging: Enter takes hold, and lets go.
import { clockTime, lengthText } from '../format.js';
import { isProbe, tidy } from '../gestures.js';
import { INK } from '../paint.js';
import { AXIS_HEIGHT, LANE_HEIGHT } from '../pane.js';
import { between, clamp, endOf } from '../spans.js';

/** @import {PlacedBox} from '../boxes.js' */
/** @import {Shortcut} from '../keys.js' */
/** @import {Scene} from './probe.js' */
/** @import {ToolHost} from './toolbox.js' */

const STEPS_A_PAGE = 100;
/** Controls that need the arrows for themselves. */
const OTHER_CONTROLS = 'input, select, textarea, [role=slider], .split-view *';

/** @type {Shortcut[]} */
export const CURSOR_HELP = [
  {
    keys: ['ArrowLeft', 'ArrowRight', 'ArrowUp', 'ArrowDown'],
    help: 'With the cursor: move it, or the box that it holds; with Ctrl, by one sample',
  },
  {
    keys: ['Enter'],
    help: 'With the cursor: begin or end a box or stretch; on a box, select it, then hold it',
  },
  { keys: ['Shift+Enter'], help: 'With the cursor: begin a box over another' },
  {
    keys: ['Shift+ArrowLeft', 'Shift+ArrowRight'],
    help: 'With the cursor: shorten or lengthen the box that it holds',
  },
];

export class Cursor {
  isOn = false;

  #host;
  #announce;
  /** Null while no traces are drawn.
   * @type {Scene | null} */
  #scene = null;
  #time = 0;
  /** -1 is the lane above the rows. */
  #row = 0;
  /** Where the span that is being drawn began. */
  #anchor = 0;
  #pageStart = 0;
  /** @type {string | null} */
  #followed = null;

  /** @param {ToolHost} host
   * @param {(text: string) => void} announce
   * @param {AbortSignal} signal */
  constructor(host, announce, signal) {
    this.#host = host;
    this.#announce = announce;
    // Capturing, to come before the shortcuts, which leave a handled key alone.
    document.addEventListener('keydown', (event) => this.#onKey(event), { capture: true, signal });
  }

  toggle() {
    const { pane, overlay, viewer } = this.#host;
    this.isOn = !this.isOn;
    overlay.gestures.cancel();
    // The role makes a screen reader pass the arrows on.
    const attributes = { role: 'application', 'aria-label': 'Traces', tabindex: '0' };
    for (const [name, value] of Object.entries(attributes)) {
      if (this.isOn) pane.plot.setAttribute(name, value);
      else pane.plot.removeAttribute(name);
    }
    if (!this.isOn) {
      pane.highlight(-1);
      return this.#announce('Cursor off.');
    }
    pane.plot.focus({ preventScroll: true });
    this.#pageStart = viewer.page.start;
    this.#time = viewer.page.start + viewer.page.duration / 2;
    this.#row = Math.max(0, pane.rowAt(LANE_HEIGHT + pane.pitch / 2));
    this.#followed = null;
    this.#follow();
    this.#announce(`Cursor on. ${this.#whereabouts()}`);
  }

  /** The cursor keeps its place on the screen when the page turns.
   * @param {Scene | null} scene */
  setScene(scene) {
    this.#scene = scene;
    if (!scene || !this.isOn) return;
    const { page, rows, recording } = scene;
    const time = this.#time + page.start - this.#pageStart;
    this.#time = clamp(time, page.start, Math.min(endOf(page), recording.duration));
    this.#pageStart = page.start;
    this.#row = Math.min(this.#row, rows.length - 1);
  }

  /** @param {CanvasRenderingContext2D} context */
  paint(context) {
    if (!this.isOn) return;
    const { pane } = this.#host;
    this.#follow();
    pane.highlight(this.#row);
    const x = Math.round(clamp(pane.x(this.#time), 1, pane.width - 1));
    const y = this.#row < 0 ? LANE_HEIGHT / 2 : pane.y(this.#row);
    const reach = this.#row < 0 ? LANE_HEIGHT / 2 : pane.pitch / 2 + 3;
    context.fillStyle = INK.accent;
    context.globalAlpha = 0.45;
    context.fillRect(x, 0, 1, pane.height - AXIS_HEIGHT);
    context.globalAlpha = 1;
    context.fillRect(x - 1, y - reach, 3, 2 * reach);
    for (const end of [y - reach, y + reach - 2]) context.fillRect(x - 5, end, 11, 2);
  }

  /** Go to a box that has just been selected by other means. */
  #follow() {
    const { boxes, selected } = this.#host.overlay;
    const box = selected !== this.#followed && boxes.find(({ id }) => id === selected);
    this.#followed = selected;
    if (!box) return;
    const { page } = this.#host.viewer;
    this.#pageStart = page.start;
    this.#time = clamp(box.start + box.duration / 2, page.start, endOf(page));
    this.#row = box.row;
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key, target, shiftKey } = event;
    const { viewer, overlay } = this.#host;
    if (!this.isOn || event.altKey || !(target instanceof Element)) return;
    if (!viewer.element.isConnected || document.querySelector('dialog[open]')) return;
    if (target.matches(OTHER_CONTROLS) || (key === 'Enter' && target.matches('button, a'))) return;
    const across = { ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0;
    const isFine = event.ctrlKey || event.metaKey;
    // With Ctrl, up and down are the split view's.
    const down = isFine ? 0 : ({ ArrowUp: -1, ArrowDown: 1 }[key] ?? 0);
    if (key !== 'Enter' && (!(across || down) || (shiftKey && !overlay.gestures.draft))) return;
    event.preventDefault();
    this.#host.pane.plot.focus({ preventScroll: true });
    const scene = this.#scene;
    if (!scene || scene.rows.length === 0) return;
    if (key !== 'Enter') {
      const { rate } = scene.recording.channels[scene.rows[Math.max(0, this.#row)].terms[0].index];
      const step = isFine ? Math.max(0.001, 1 / rate) : scene.page.duration / STEPS_A_PAGE;
      this.#move(scene, across * step, down, shiftKey);
    } else if (!event.repeat) {
      this.#enter(shiftKey);
    }
    overlay.paint();
  }

  /** @param {Scene} scene
   * @param {number} seconds
   * @param {number} down Rows.
   * @param {boolean} resizes */
  #move({ recording, rows }, seconds, down, resizes) {
    const { overlay, pane } = this.#host;
    const { gestures, tool } = overlay;
    const { draft } = gestures;
    const hasLane = draft ? draft.box?.row === -1 : !tool && overlay.boxes.some((b) => b.row < 0);
    this.#row = clamp(this.#row + down, hasLane ? -1 : 0, rows.length - 1);
    this.#time = clamp(this.#time + seconds, 0, recording.duration);
    const place = { row: this.#row, at: this.#time };
    if (draft?.box) {
      const { start, duration } = draft;
      const moved = resizes
        ? { start, duration: Math.min(duration + seconds, recording.duration - start) }
        : { start: start + seconds, duration };
      const span = tidy(moved, recording.duration);
      gestures.draft = { ...draft, ...span, ...place };
      this.#time = resizes ? endOf(span) : clamp(this.#time, span.start, endOf(span));
    } else if (draft) {
      gestures.draft = { ...draft, ...between(this.#anchor, this.#time), ...place };
    }
    if (down !== 0 && this.#row >= 0) pane.scrollTo(this.#row);
    this.#keepInView();
    this.#announce(this.#whereabouts());
    if (draft && isProbe(draft.kind)) gestures.host.redraw();
    else if (tool === 'map' || (tool === 'spectrum' && down !== 0)) this.#probe(tool);
  }

  #keepInView() {
    const { viewer } = this.#host;
    const { page } = viewer;
    if (this.#time >= page.start && this.#time <= endOf(page)) return;
    viewer.goTo(page.start + (this.#time < page.start ? -1 : 1));
    this.#pageStart = viewer.page.start;
  }

  /** @param {string} kind */
  #pointDraft(kind) {
    return { kind, row: Math.max(0, this.#row), start: this.#time, duration: 0, at: this.#time };
  }

  /** @param {string} kind */
  #probe(kind) {
    this.#host.overlay.tools?.probe(this.#pointDraft(kind));
  }

  /** @param {boolean} passesBoxes */
  #enter(passesBoxes) {
    const { overlay } = this.#host;
    const { gestures, tool, editable } = overlay;
    const box = passesBoxes || tool ? undefined : this.#boxHere();
    if (gestures.draft) {
      this.#letGo();
    } else if (tool === 'map') {
      this.#probe(tool);
    } else if (box && box.id !== overlay.selected) {
      overlay.choose((this.#followed = box.id));
      this.#announce(`Selected. ${this.#whereabouts()}`);
    } else if (box && editable) {
      const { start, duration, row } = box;
      gestures.draft = { kind: 'body', box, start, duration, row, at: this.#time };
      this.#announce('Holding the box. Arrows move it, with Shift they resize it. Enter lets go.');
    } else if (tool || (editable && this.#row >= 0)) {
      this.#anchor = this.#time;
      gestures.draft = this.#pointDraft(tool ?? 'new');
      this.#announce('Begun. Move to the other end, and press Enter.');
    }
  }

  #letGo() {
    const { overlay, viewer } = this.#host;
    const { draft } = overlay.gestures;
    const where = this.#whereabouts();
    overlay.gestures.cancel();
    if (!draft || !viewer.recording || isProbe(draft.kind)) return;
    const { box, start, duration, row } = draft;
    const isUnmoved = box?.start === start && box.duration === duration && box.row === row;
    if (duration === 0 || isUnmoved) return this.#announce('Nothing changed.');
    this.#announce(`Let go. ${where}`);
    overlay.commit({ ...draft, ...tidy(draft, viewer.recording.duration) });
  }

  /** The selected box if it is at the cursor, else the shortest there. A box narrower than a step
   * counts from half a step away, so that none can be stepped over.
   * @returns {PlacedBox | undefined} */
  #boxHere() {
    const { overlay, pane } = this.#host;
    const reach = pane.seconds / STEPS_A_PAGE / 2;
    const here = overlay.boxes
      .filter(({ row, channel }) => row === this.#row || channel === null)
      .filter((box) => box.start - reach <= this.#time && this.#time <= endOf(box) + reach)
      .sort((a, b) => a.duration - b.duration);
    return here.find(({ id }) => id === overlay.selected) ?? here[0];
  }

  #whereabouts() {
    if (!this.#scene) return '';
    const { rows, spell } = this.#scene;
    const { draft } = this.#host.overlay.gestures;
    const row = rows[this.#row] ? spell(rows[this.#row].label) : 'Channels that are not shown';
    if (draft) return `${row}, ${lengthText(draft.duration)} from ${clockTime(draft.start, 3)}.`;
    const box = this.#boxHere();
    const on = box && [box.label ?? 'box', box.row < 0 && box.spelt, lengthText(box.duration)];
    return `${[row, clockTime(this.#time, 3), ...(on || [])].filter(Boolean).join(', ')}.`;
  }
}
