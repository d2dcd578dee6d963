// Moving through a recording: by pages, seconds and marks, to a typed time, and by the wheel.
import { fill, h, showDialog } from '../lib/dom.js';
import { AutoPager } from './auto-pager.js';
import { clockTime, parseTime } from './format.js';
import { startAfterTurn } from './page.js';
import { endOf, overlaps } from './spans.js';

/** @import {Span} from '../lib/types.js' */
/** @import {Box} from './boxes.js' */
/** @import {Overlay} from './overlay.js' */
/** @import {Pane} from './pane.js' */
/** @import {Viewer} from './viewer.js' */

/** About one notch of a mouse's wheel. */
const WHEEL_PIXELS_A_STEP = 100;

export class Navigation {
  /** @param {Viewer} viewer
   * @param {Overlay} overlay
   * @param {() => void} redraw
   * @param {AbortSignal} signal */
  constructor(viewer, overlay, redraw, signal) {
    this.viewer = viewer;
    this.overlay = overlay;
    this.signal = signal;
    const pace = () => viewer.settings.pace;
    this.pager = new AutoPager({ turn: () => this.turn(1), pace, changed: redraw }, signal);
  }

  /** Bring a time to about the middle of a page that starts on a whole second.
   * @param {number} time */
  seek(time) {
    const { viewer } = this;
    viewer.goTo(Math.min(Math.round(time - viewer.page.duration / 2), Math.floor(time)));
  }

  /** False where there is no page that way.
   * @param {number} direction 1 or -1. */
  turn(direction) {
    const { viewer } = this;
    const { recording, page } = viewer;
    if (recording) viewer.goTo(startAfterTurn(recording, page, direction));
    return viewer.page.start !== page.start;
  }

  /** By a second each, or by a fifth on a page shorter than two.
   * @param {number} steps */
  step(steps) {
    const { start, duration } = this.viewer.page;
    this.viewer.goTo(Number((start + steps / (duration < 2 ? 5 : 1)).toFixed(6)));
  }

  /** Select the next or the previous box, and bring it into view.
   * @param {number} direction 1 or -1. */
  stepMark(direction) {
    const { viewer, overlay } = this;
    const { page } = viewer;
    const box = neighbouringBox(overlay.boxes, overlay.selected, page, direction);
    if (!box) return viewer.say(`There is no ${direction > 0 ? 'later' : 'earlier'} mark.`);
    const { start, duration } = box;
    if (start < page.start || endOf(box) > endOf(page)) viewer.reveal({ start, duration });
    overlay.choose(box.id);
  }

  async goToTypedTime() {
    const { recording } = this.viewer;
    const time = recording && (await askTime(recording.duration, this.signal));
    if (time !== null) this.seek(time);
  }
}

/** From the selected box if that is on the page, or else from the page's start.
 * @param {Box[]} boxes
 * @param {string | null} selected
 * @param {Span} page
 * @param {number} direction 1 or -1.
 * @returns {Box | undefined} */
export function neighbouringBox(boxes, selected, page, direction) {
  const ordered = [...boxes].sort((a, b) => a.start - b.start);
  const at = ordered.findIndex((box) => box.id === selected && overlaps(box, page));
  const earlier = ordered.filter(({ start }) => start < page.start).length;
  return ordered[at >= 0 ? at + direction : earlier + Math.min(direction, 0)];
}

/** Resolves to seconds within the recording, or to null.
 * @param {number} duration
 * @param {AbortSignal} signal */
async function askTime(duration, signal) {
  const hint = h('p', { id: 'go-to-hint', role: 'status' }, 'As 90, 1:30 or 1:02:03.5.');
  const input = h('input', { autocomplete: 'off', 'aria-describedby': hint.id });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const time = parseTime(input.value);
    if (time !== null && time <= duration) return dialog.close(String(time));
    const end = `The recording ends at ${clockTime(duration, duration % 1 ? 1 : 0)}.`;
    fill(hint, time === null ? 'That is not a time. Write it as 90, 1:30 or 1:02:03.5.' : end);
    input.ariaInvalid = 'true';
    input.select();
  };
  const buttons = [
    h('button', { class: 'primary' }, 'Go'),
    h('button', { type: 'button', onclick: () => dialog.close('') }, 'Cancel'),
  ];
  const dialog = h(
    'dialog',
    { class: 'reading-dialog go-to', 'aria-label': 'Go to a time' },
    h('h2', {}, 'Go to a time'),
    h(
      'form',
      { onsubmit },
      h('label', {}, 'Time from the start', input),
      hint,
      h('footer', {}, buttons),
    ),
  );
  const answer = await showDialog(dialog, signal);
  return answer === '' ? null : Number(answer);
}

/** The wheel, or two fingers on a touchpad, steps through time, except where it scrolls the rows.
 * @param {Pane} pane
 * @param {(steps: number) => void} step */
export function stepByWheel(pane, step) {
  let pixels = 0;
  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    const { deltaX, deltaY, deltaMode, ctrlKey, shiftKey, buttons } = event;
    const isSideways = Math.abs(deltaX) > Math.abs(deltaY);
    if (ctrlKey || buttons || (pane.scrolls && !isSideways && !shiftKey)) return;
    event.preventDefault();
    const delta = isSideways ? deltaX : deltaY;
    if (delta * pixels < 0) pixels = 0;
    pixels += deltaMode === event.DOM_DELTA_PIXEL ? delta : Math.sign(delta) * WHEEL_PIXELS_A_STEP;
    const steps = Math.trunc(pixels / WHEEL_PIXELS_A_STEP);
    pixels -= steps * WHEEL_PIXELS_A_STEP;
    if (steps !== 0) step(steps);
  };
  pane.element.addEventListener('wheel', onWheel, { passive: false });
}
