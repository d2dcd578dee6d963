// Settings in words: for menus, captions and notes.
import { designFilters } from './filters.js';

/** @import {Channel} from '../lib/types.js' */
/** @import {Scale} from './calibration.js' */
/** @import {Row} from './montage.js' */
/** @import {Settings} from './settings.js' */
/** @import {Sheet} from './sheet.js' */

/** @type {['lff' | 'hff' | 'notch', string][]} */
export const FILTERS = [
  ['lff', 'LFF'],
  ['hff', 'HFF'],
  ['notch', 'Notch'],
];

/** @type {Record<Scale['state'], string>} */
export const SCALE_STATES = {
  calibrated: 'calibrated',
  zoomed: 'check calibration',
  uncalibrated: 'not calibrated',
};

/** @param {number | null} value */
export const hertz = (value) => (value === null ? 'Off' : `${value} Hz`);

/** @param {number} value */
export const perMillimetre = (value) => `${value} µV/mm`;

/** @param {number} value */
export const rounded = (value) => Number(value.toFixed(1));

/** @param {Settings} settings
 * @param {Sheet} sheet */
export function captionOf(settings, sheet) {
  const { sensitivity, ecgSensitivity, seconds, speed } = settings;
  return [
    sheet.title,
    perMillimetre(sensitivity),
    sheet.rows.some(({ kind }) => kind === 'ecg') && `ECG ${perMillimetre(ecgSensitivity)}`,
    ...sheet.changedRows.map((row) => `${row.label} ${perMillimetre(sheet.sensitivityOf(row))}`),
    ...FILTERS.map(([name, label]) => `${label} ${hertz(settings[name]).replace('Off', 'off')}`),
    `${rounded(seconds)} s a page${speed ? ` at ${speed} mm/s` : ''}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** A sentence for each filter that some rows are sampled too slowly for.
 * @param {Channel[]} channels
 * @param {Row[]} rows
 * @param {Settings} settings */
export function idleFilterNotes(channels, rows, settings) {
  const filtered = rows.filter(({ unit }) => unit === 'uV');
  const rateOf = (/** @type {Row} */ row) => channels[row.terms[0].index].rate;
  return FILTERS.flatMap(([name, label]) => {
    if (settings[name] === null) return [];
    const alone = { lff: null, hff: null, notch: null, [name]: settings[name] };
    const idle = filtered.filter((row) => designFilters(alone, rateOf(row)).length === 0);
    if (idle.length === 0) return [];
    const some = idle.length > 3 ? `${idle.length} rows` : idle.map((row) => row.label).join(', ');
    const where = idle.length < filtered.length ? ` on ${some}` : '';
    const rate = Math.max(...idle.map(rateOf));
    return (
      `${label} ${hertz(settings[name])} does nothing${where}: ` +
      `${rounded(rate)} samples a second hold nothing above ${rounded(rate / 2)} Hz.`
    );
  });
}
