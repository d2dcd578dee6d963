// Stretches of time, in seconds.

/** @import {Span} from '../lib/types.js' */

/** Shorter holes than this are rounding, not unread EEG. */
const NEGLIGIBLE = 1e-3;

/** @param {Span} span */
export const endOf = (span) => span.start + span.duration;

/** @param {Span} a
 * @param {Span} b */
export const overlaps = (a, b) => a.start < endOf(b) && endOf(a) > b.start;

/** @param {number} a
 * @param {number} b
 * @returns {Span} */
export const between = (a, b) => ({ start: Math.min(a, b), duration: Math.abs(b - a) });

/** @param {number} value
 * @param {number} low
 * @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/** The same time as few spans as possible, in order.
 * @param {Span[]} spans
 * @returns {Span[]} */
export function union(spans) {
  /** @type {Span[]} */
  const merged = [];
  for (const { start, duration } of [...spans].sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (!last || start > endOf(last) + NEGLIGIBLE) merged.push({ start, duration });
    else last.duration = Math.max(last.duration, start + duration - last.start);
  }
  return merged;
}

/** What the spans leave of 0 to `duration`.
 * @param {Span[]} spans
 * @param {number} duration */
export function uncovered(spans, duration) {
  const holes = [];
  let from = 0;
  for (const span of union([...spans, { start: duration, duration: 0 }])) {
    const to = Math.min(span.start, duration);
    if (to > from + NEGLIGIBLE) holes.push(between(from, to));
    from = Math.max(from, endOf(span));
  }
  return holes;
}
