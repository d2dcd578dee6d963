// The whole recording as a bar (the page in view, what has been seen, the gaps and the boxes),
// between the buttons for moving and the paper speed.
import { h } from '../lib/dom.js';
import { UNCLASSIFIED } from './boxes.js';
import { ask } from './dialogs.js';
import { clockTime } from './format.js';
import { INK, readable } from './paint.js';
import { freshContext } from './pane.js';
import { clamp, endOf } from './spans.js';
import { setText } from './status.js';
import { rounded, SCALE_STATES } from './wording.js';

/** @import {Recording, Span} from '../lib/types.js' */
/** @import {Box} from './boxes.js' */
/** @import {Scale} from './calibration.js' */
/** @import {Viewer} from './viewer.js' */

/** Seconds between the times written along the bar. */
const TICKS = [5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400, 21600, 43200, 86400];
/** In CSS pixels. */
const LEAST_TICK_SPACING = 70;
const STRIP_HEIGHT = 5;

/** Outlines in a box of 12 by 12. */
const ICONS = {
  previous: 'M8 1 3 6l5 5',
  next: 'M4 1l5 5-5 5',
  play: 'M3 2v8l7-4zM5 5v2',
  previousMark: 'M11 2 7 6l4 4M1 3h3v6H1z',
  nextMark: 'M1 2l4 4-4 4M8 3h3v6H8z',
};

/** @param {string} name
 * @param {string} outline
 * @param {() => unknown} onclick */
function iconButton(name, outline, onclick) {
  const [svg, path] = ['svg', 'path'].map((tag) =>
    document.createElementNS('http://www.w3.org/2000/svg', tag),
  );
  svg.setAttribute('viewBox', '0 0 12 12');
  svg.ariaHidden = 'true';
  path.setAttribute('d', outline);
  svg.append(path);
  return h(
    'button',
    { type: 'button', class: 'icon', 'aria-label': name, title: name, onclick },
    svg,
  );
}

export class PositionBar {
  #canvas = h('canvas');
  #track = h(
    'div',
    {
      class: 'position-track',
      role: 'slider',
      'aria-label': 'Position',
      'aria-valuenow': 0,
      tabindex: 0,
    },
    this.#canvas,
  );
  #size = { width: 0, height: 0 };
  #viewer;
  #time;
  #speed;
  #play;
  #markButtons;

  /** @param {Viewer} viewer
   * @param {string} limits What a trial has limited, and why; '' for nothing.
   * @param {() => void} redraw
   * @param {AbortSignal} signal */
  constructor(viewer, limits, redraw, signal) {
    this.#viewer = viewer;
    const observer = new ResizeObserver(([{ contentRect }]) => {
      this.#size = contentRect;
      redraw();
    });
    observer.observe(this.#track);
    signal.addEventListener('abort', () => observer.disconnect());
    this.#track.addEventListener('pointerdown', (event) => this.#follow(event));
    this.#track.addEventListener('pointermove', (event) => this.#follow(event));

    /** @param {string} name
     * @param {string} title
     * @param {() => unknown} onclick */
    const textButton = (name, title, onclick, text = '') =>
      h('button', { type: 'button', class: `quiet ${name}`, title, onclick }, text);
    this.#time = textButton('position-text', 'Go to a time', () =>
      viewer.navigation.goToTypedTime(),
    );
    this.#speed = textButton('position-speed', 'Calibrate the screen', () => viewer.calibrate());
    this.#play = iconButton('Auto-page', ICONS.play, () => viewer.navigation.pager.toggle());
    this.#play.classList.add('auto-page');
    this.#markButtons = [
      iconButton('Previous mark', ICONS.previousMark, () => viewer.navigation.stepMark(-1)),
      iconButton('Next mark', ICONS.nextMark, () => viewer.navigation.stepMark(1)),
    ];
    const explain = () => {
      const kept = h('p', {}, 'Your own settings are kept for other trials.');
      ask('Display limits', [h('p', {}, limits), kept], signal);
    };
    this.element = h(
      'div',
      { class: 'position-bar' },
      iconButton('Previous page', ICONS.previous, () => viewer.navigation.turn(-1)),
      iconButton('Next page', ICONS.next, () => viewer.navigation.turn(1)),
      this.#play,
      this.#markButtons,
      this.#track,
      this.#time,
      this.#speed,
      limits !== '' && textButton('position-limits', limits, explain, 'Limited by the trial'),
    );
  }

  /** @param {number} speed In millimetres a second.
   * @param {Scale['state']} state */
  showSpeed(speed, state) {
    const about = state === 'calibrated' ? '' : '≈ ';
    setText(this.#speed, `${about}${rounded(speed)} mm/s, ${SCALE_STATES[state]}`);
    this.#speed.classList.toggle('doubtful', state !== 'calibrated');
  }

  /** @param {Box[]} boxes */
  paint(boxes) {
    const { recording, page, navigation } = this.#viewer;
    const duration = recording?.duration ?? 0;
    const shown = `${clockTime(page.start)} – ${clockTime(Math.min(endOf(page), duration))}`;
    const text = recording ? `${shown} of ${clockTime(duration)}` : '0:00';
    setText(this.#time, text);
    // So that the bar keeps its length while the times beside it grow.
    this.#time.style.minWidth = `${3 * clockTime(duration).length + 7}ch`;
    this.#track.ariaValueNow = String(page.start);
    this.#track.ariaValueMax = String(duration);
    this.#track.ariaValueText = text;
    this.#play.ariaPressed = String(navigation.pager.isRunning);
    for (const button of this.#markButtons) button.toggleAttribute('disabled', boxes.length === 0);

    const context = freshContext(this.#canvas, this.#size.width, this.#size.height);
    if (recording) this.#paintTrack(context, recording, boxes);
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    const { left, width } = this.#track.getBoundingClientRect();
    const time =
      clamp((event.clientX - left) / width, 0, 1) * (this.#viewer.recording?.duration ?? 0);
    this.#track.title = clockTime(time);
    if (event.type === 'pointerdown') this.#track.setPointerCapture(event.pointerId);
    if (this.#track.hasPointerCapture(event.pointerId)) this.#viewer.navigation.seek(time);
  }

  /** What is unseen is painted over what is seen, and never thinner than two pixels, so that one
   * page skipped in a day's recording still shows.
   * @param {CanvasRenderingContext2D} context
   * @param {Recording} recording
   * @param {Box[]} boxes */
  #paintTrack(context, { duration, gaps }, boxes) {
    const { width, height } = this.#size;
    const { page, seen, unseen } = this.#viewer;
    /** @param {Span} span
     * @param {number} least */
    const extent = (span, least) => {
      const length = Math.min(endOf(span), duration) - span.start;
      const size = Math.max(least, (length / duration) * width);
      return [Math.min((span.start / duration) * width, width - size), size];
    };
    /** @param {Span[]} spans
     * @param {string} colour
     * @param {number} least */
    const paint = (spans, colour, least, top = 0, tall = height) => {
      context.fillStyle = colour;
      for (const [left, size] of spans.map((span) => extent(span, least))) {
        context.fillRect(Math.round(left), top, Math.ceil(size), tall);
      }
    };
    const strip = height - STRIP_HEIGHT;
    paint([{ start: 0, duration }], INK.paper, 0);
    paint(seen, INK.accent, 1, strip);
    paint(unseen, INK.blank, 2);
    paint(gaps, INK.second, 2);
    paint(gaps, INK.text, 2, strip + 2, 2);

    const every = TICKS.find((s) => (s / duration) * width >= LEAST_TICK_SPACING) ?? duration;
    context.fillStyle = INK.text;
    context.textAlign = 'left';
    for (let time = every; time < duration; time += every) {
      const x = Math.round((time / duration) * width);
      const text = every >= 3600 ? `${time / 3600} h` : clockTime(time);
      context.fillRect(x, 0, 1, 5);
      if (x + 40 < width) context.fillText(text, x + 3, strip / 2 + 1);
    }
    // A detector's tens of thousands of boxes fall on a few hundred pixels.
    /** @type {Map<number, string>} */
    const painted = new Map();
    for (const box of boxes) {
      const colour = box.colour ?? UNCLASSIFIED;
      const [from, size] = extent(box, 3);
      if (size === 3 && painted.get(Math.round(from)) === colour) continue;
      painted.set(Math.round(from), colour);
      paint([box], readable(colour), 3, 2, strip - 3);
    }
    const [left, size] = extent(page, 6);
    context.strokeStyle = INK.trace;
    context.lineWidth = 2;
    context.strokeRect(left + 1, 1, size - 2, height - 2);
  }
}
