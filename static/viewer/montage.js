// The rows that a montage gives for one recording, and what it had to leave out.
import { resolveChannel, traceKey } from './channels.js';
import { MONTAGES, OLD_NAMES, TEN_TWENTY } from './montage-data.js';

/** @import {Channel} from '../lib/types.js' */
/** @import {Term} from './channels.js' */

/** @typedef {object} Row
 * @property {string} label
 * @property {string | null} name What the server resolves to this very trace; null if nothing does.
 * @property {Term[]} terms
 * @property {number} chain Neighbouring rows of different chains have a gap between them.
 * @property {string} kind
 * @property {string} unit */

/** @typedef {{id: string, rows: Row[], notes: string[]}} Montage */

/** @param {Channel[]} channels
 * @param {string} name
 * @param {number} chain
 * @returns {Row | null} */
function namedRow(channels, name, chain) {
  const terms = resolveChannel(channels, name);
  if (!terms) return null;
  const { kind, unit } = channels[terms[0].index];
  return { label: name, name, terms, chain, kind, unit };
}

/** @param {Channel[]} channels
 * @param {(channel: Channel) => boolean} wanted
 * @param {number} chain
 * @returns {Row[]} */
function storedRows(channels, wanted, chain) {
  return channels.flatMap((channel, index) => {
    if (channel.dummy || !wanted(channel)) return [];
    const { label, kind, unit } = channel;
    const terms = [{ index, weight: 1 }];
    const isNamed =
      label !== '' && traceKey(resolveChannel(channels, label) ?? []) === traceKey(terms);
    const shown = isNamed ? label : `${label} #${index + 1}`;
    return [{ label: shown, name: isNamed ? label : null, terms, chain, kind, unit }];
  });
}

/** Spells names as the file does: T3 where it says T3, else T7.
 * @param {Channel[]} channels */
function speller(channels) {
  const isOld = channels.some(
    ({ electrode, label }) =>
      electrode && electrode in OLD_NAMES && label.toUpperCase().includes(OLD_NAMES[electrode]),
  );
  /** @param {string} name */
  return (name) => (isOld ? name.replace(/\w+/g, (site) => OLD_NAMES[site] ?? site) : name);
}

/** @param {Channel[]} channels
 * @param {{id: string, chains?: string[]}} definition
 * @returns {Montage} No rows where the recording cannot give this montage. */
function derive(channels, { id, chains }) {
  const ecg = storedRows(channels, ({ kind }) => kind === 'ecg', -1);
  if (!chains) {
    const rows = [...storedRows(channels, ({ kind }) => kind !== 'ecg', 0), ...ecg];
    return { id, rows, notes: [] };
  }
  const spell = speller(channels);
  const rows = [];
  const missing = [];
  for (const [chain, names] of chains.entries()) {
    for (const name of names.split(' ').map(spell)) {
      const row = namedRow(channels, name, chain);
      if (row) rows.push(row);
      else missing.push(name);
    }
  }
  const notes = [];
  if (missing.length > 0) notes.push(`This recording cannot give ${missing.join(', ')}.`);
  const averaged = (rows.find(({ terms }) => terms.length > 2)?.terms.length ?? 0) - 1;
  if (averaged > 0 && averaged < TEN_TWENTY.length) {
    notes.push(`The average is of ${averaged} electrodes, not ${TEN_TWENTY.length}.`);
  }
  return { id, rows: rows.length > 0 ? [...rows, ...ecg] : [], notes };
}

/** @param {Channel[]} channels */
function whyNoRows(channels) {
  const known = channels.filter(({ electrode, dummy }) => electrode && !dummy);
  if (known.length === 0) return 'no electrode names were recognised';
  if (known.every(({ referential }) => !referential)) return 'it holds bipolar channels only';
  return 'it lacks the electrodes';
}

/** The index of the row that shows a channel, under any of its names; else -1.
 * @param {Channel[]} channels
 * @param {Row[]} rows
 * @param {string | null} name */
export function rowOf(channels, rows, name) {
  const terms = name === null ? null : resolveChannel(channels, name);
  const key = terms && traceKey(terms);
  return key ? rows.findIndex((row) => traceKey(row.terms) === key) : -1;
}

/** The montage asked for, or else the first that the recording can give.
 * @param {Channel[]} channels
 * @param {string} id
 * @param {string | null} [extra] A channel to add on top if the montage lacks it.
 * @returns {Montage} */
export function buildMontage(channels, id, extra = null) {
  const wanted = MONTAGES.find((montage) => montage.id === id) ?? MONTAGES[0];
  let montage = derive(channels, wanted);
  if (montage.rows.length === 0 && wanted.chains) {
    const all = MONTAGES.map((definition) => derive(channels, definition));
    montage = all.find(({ rows }) => rows.length > 0) ?? all[all.length - 1];
    montage.notes.unshift(
      `This recording has no ${wanted.title.toLowerCase()} montage: ${whyNoRows(channels)}.`,
    );
  }
  const row = extra && rowOf(channels, montage.rows, extra) < 0 && namedRow(channels, extra, -2);
  if (row) montage.rows.unshift(row);
  return montage;
}

/** The id of a montage that shows a channel: the first of `preferred` that does, else any.
 * @param {Channel[]} channels
 * @param {string} name
 * @param {(string | null | undefined)[]} preferred
 * @returns {string | undefined} */
export function montageShowing(channels, name, preferred) {
  return [...preferred.flatMap((id) => MONTAGES.filter((m) => m.id === id)), ...MONTAGES].find(
    (definition) => rowOf(channels, derive(channels, definition).rows, name) >= 0,
  )?.id;
}
