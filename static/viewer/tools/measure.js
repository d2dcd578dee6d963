// Reading values off a trace. Free of the DOM.
import { clamp, endOf } from '../spans.js';

/** @import {Span} from '../../lib/types.js' */
/** @import {Trace} from '../traces.js' */

/** The sample nearest to a time.
 * @param {Trace} trace
 * @param {number} time */
export const indexAt = ({ start, rate, samples }, time) =>
  clamp(Math.round((time - start) * rate), 0, samples.length - 1);

/** NaN in a gap, and beyond the trace's ends.
 * @param {Trace} trace
 * @param {number} time */
export function valueAt(trace, time) {
  const index = indexAt(trace, time);
  const isNear = Math.abs((time - trace.start) * trace.rate - index) <= 1.5;
  return isNear ? (trace.samples[index] ?? NaN) : NaN;
}

/** Between the samples nearest to a span's ends; null where any of those between is missing.
 * @param {Trace} trace
 * @param {Span} span */
export function measure(trace, span) {
  const [first, last] = [indexAt(trace, span.start), indexAt(trace, endOf(span))];
  const samples = trace.samples.subarray(first, last + 1);
  const low = samples.reduce((a, b) => Math.min(a, b), Infinity);
  const high = samples.reduce((a, b) => Math.max(a, b), -Infinity);
  const [from, to] = [valueAt(trace, span.start), valueAt(trace, endOf(span))];
  if (Number.isNaN(low + from + to)) return null;
  const start = trace.start + first / trace.rate;
  return { start, duration: (last - first) / trace.rate, from, to, low, high };
}

/** Three significant digits or so, with a true minus sign.
 * @param {number} value */
export function figure(value) {
  const size = Math.abs(value);
  const text = size.toFixed(size >= 99.95 ? 0 : size >= 0.995 || size === 0 ? 1 : 2);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

/** @param {string} unit As the server gives it. */
export const unitText = (unit) => (unit === 'uV' ? 'µV' : unit || 'units');
