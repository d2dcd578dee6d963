// The whole recording as a bar: the page in view, what has been seen, the gaps and the boxes.
import { h } from '../lib/dom.js';
import { UNCLASSIFIED } from './boxes.js';
import { clockTime } from './format.js';
import { INK } from './paint.js';
import { freshContext } from './pane.js';
import { clamp, endOf } from './spans.js';

/** @import {Span} from '../lib/types.js' */
/** @import {Box} from './boxes.js' */

export class PositionBar {
  #canvas = h('canvas');
  #track = h(
    'div',
    { class: 'position-track', role: 'slider', 'aria-label': 'Position', tabindex: 0 },
    this.#canvas,
  );
  #text = h('span', { class: 'position-text' });
  #duration = 0;

  /** @param {(time: number) => void} seek Centre the page on a time.
   * @param {(pages: number) => void} turn */
  constructor(seek, turn) {
    /** @param {PointerEvent} event */
    const follow = (event) => {
      if (event.type === 'pointerdown') this.#track.setPointerCapture(event.pointerId);
      if (!this.#track.hasPointerCapture(event.pointerId)) return;
      const { left, width } = this.#track.getBoundingClientRect();
      seek(clamp((event.clientX - left) / width, 0, 1) * this.#duration);
    };
    this.#track.addEventListener('pointerdown', follow);
    this.#track.addEventListener('pointermove', follow);
    /** @param {string} name
     * @param {string} symbol
     * @param {number} pages */
    const button = (name, symbol, pages) =>
      h(
        'button',
        { type: 'button', 'aria-label': name, title: name, onclick: () => turn(pages) },
        symbol,
      );
    this.element = h(
      'div',
      { class: 'position-bar' },
      button('Previous page', '‹', -1),
      button('Next page', '›', 1),
      this.#track,
      this.#text,
    );
  }

  /** @param {{duration: number, gaps: Span[]} | null} recording
   * @param {Span} page
   * @param {Span[]} seen
   * @param {Box[]} boxes */
  paint(recording, page, seen, boxes) {
    const duration = (this.#duration = recording?.duration ?? 0);
    const shown = `${clockTime(page.start)} – ${clockTime(Math.min(endOf(page), duration))}`;
    this.#text.textContent = recording ? `${shown} of ${clockTime(duration)}` : '';
    this.#track.ariaValueNow = String(page.start);
    this.#track.ariaValueMax = String(duration);
    this.#track.ariaValueText = this.#text.textContent;

    const { clientWidth: width, clientHeight: height } = this.#track;
    const context = freshContext(this.#canvas, width, height);
    if (!recording) return;
    /** @param {Span} span
     * @param {number} least
     * @returns {[number, number, number, number]} */
    const frame = (span, least, inset = 0) => {
      const size = Math.max(
        least,
        ((Math.min(endOf(span), duration) - span.start) / duration) * width,
      );
      return [
        Math.min((span.start / duration) * width, width - size),
        inset,
        size,
        height - 2 * inset,
      ];
    };
    context.fillStyle = INK.paper;
    for (const span of seen) context.fillRect(...frame(span, 1));
    context.fillStyle = INK.text;
    for (const gap of recording.gaps) context.fillRect(...frame(gap, 1, height / 2 - 1));
    for (const box of boxes) {
      context.fillStyle = box.colour ?? UNCLASSIFIED;
      context.fillRect(...frame(box, 3, 3));
    }
    const [left, , size] = frame(page, 6);
    context.strokeStyle = INK.accent;
    context.lineWidth = 2;
    context.strokeRect(left + 1, 1, size - 2, height - 2);
  }
}
