// What one page of a recording needs, and the labels and lines that it is drawn from.
import { leadIn } from './filters.js';
import { lengthText } from './format.js';
import { INK } from './paint.js';
import { clamp, endOf } from './spans.js';
import { centred, filteredTrace, summarise } from './traces.js';

/** @import {Recording, Span} from '../lib/types.js' */
/** @import {Row} from './montage.js' */
/** @import {Line} from './paint.js' */
/** @import {Pane} from './pane.js' */
/** @import {Chunk} from './samples.js' */
/** @import {Settings} from './settings.js' */

const UNFILTERED = { lff: null, hff: null, notch: null };

/** The nearest start that keeps a page on the recording. The last page starts on a whole second.
 * @param {Recording} recording
 * @param {number} start
 * @param {number} seconds */
export const clampStart = (recording, start, seconds) =>
  clamp(start, 0, Math.max(0, Math.ceil(recording.duration - seconds)));

/** The start of the page that has a span in its middle, or as near as the recording's ends allow.
 * @param {Recording} recording
 * @param {Span} span
 * @param {number} seconds */
export function startAround(recording, span, seconds) {
  const margin = span.duration <= seconds ? (seconds - span.duration) / 2 : seconds / 10;
  return clampStart(recording, span.start - margin, seconds);
}

/** Where turning leads: by whole seconds, so that the grid stands still. A page that would be all
 * gap is passed over.
 * @param {Recording} recording
 * @param {Span} page
 * @param {number} direction 1 or -1. */
export function startAfterTurn(recording, page, direction) {
  const stride = Math.floor(page.duration) || page.duration;
  const start = page.start + direction * stride;
  const gap = recording.gaps.find((g) => g.start <= start && endOf(g) >= start + page.duration);
  if (!gap) return start;
  return direction > 0 ? Math.floor(endOf(gap)) : Math.ceil(gap.start) - stride;
}

/** The times between which samples are needed: the page, the filters' lead-in and a sample more.
 * @param {number} start
 * @param {Settings} settings
 * @returns {[number, number]} */
export const reachOf = (start, settings) => [
  start - leadIn(settings),
  start + settings.seconds + 0.1,
];

/** @param {Recording} recording
 * @param {Span} page */
export const blanksOf = (recording, page) => [
  ...recording.gaps.map((gap) => ({
    ...gap,
    text: `Not recorded for ${lengthText(gap.duration)}`,
  })),
  { start: recording.duration, duration: page.duration, text: 'End of recording' },
];

/** @param {Pane} pane
 * @param {number} row */
const isNearView = (pane, row) => Math.abs(pane.y(row) - pane.height / 2) <= pane.height;

/** @param {Row} row
 * @param {Settings} settings */
const filtersOf = ({ unit }, settings) => (unit === 'uV' ? settings : UNFILTERED);

/** Filter another page's traces, so that linesOf() will find them ready.
 * @param {Pane} pane
 * @param {Row[]} rows
 * @param {Chunk[]} chunks At least one.
 * @param {Settings} settings
 * @param {Span} page */
export function filterAhead(pane, rows, chunks, settings, page) {
  for (const row of rows.filter((_, index) => isNearView(pane, index))) {
    filteredTrace(chunks, row.terms, page.start, endOf(page), filtersOf(row, settings));
  }
}

/** A line for each row near the part of the pane that is scrolled into view.
 * @param {Pane} pane
 * @param {Row[]} rows
 * @param {Chunk[]} chunks
 * @param {Settings} settings
 * @param {(row: Row) => number} gainOf CSS pixels a microvolt.
 * @returns {(Line | null)[]} */
export function linesOf(pane, rows, chunks, settings, gainOf) {
  return rows.map(({ terms, kind, unit, side, bad }, row) => {
    if (chunks.length === 0 || !isNearView(pane, row)) return null;
    const isVoltage = unit === 'uV';
    const filters = filtersOf(rows[row], settings);
    const trace = filteredTrace(chunks, terms, pane.start, pane.start + pane.seconds, filters);
    const colour =
      INK[
        bad
          ? 'bad'
          : kind === 'ecg'
            ? 'ecg'
            : (settings.sideColours && isVoltage && side) || 'trace'
      ];
    const gain = gainOf(rows[row]);
    if (filters.lff && filters.lff < trace.rate / 2) return { ...trace, colour, gain };
    // With no LFF, an electrode's offset would carry its trace off the page.
    const level = centred(trace);
    const { peak } = summarise(level.samples);
    const fitted = peak > 0 ? (0.45 * pane.pitch) / peak : 0;
    return { ...level, colour, gain: isVoltage ? gain : -fitted };
  });
}
