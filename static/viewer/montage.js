// The rows that a montage gives for one recording, and what it had to leave out.
import { hasElectrode, resolveChannel, traceKey } from './channels.js';
import { MONTAGES, TEN_TWENTY } from './montage-data.js';
import { EAR, sideOf, speller } from './names.js';

/** @import {Channel} from '../lib/types.js' */
/** @import {Term} from './channels.js' */
/** @import {Definition} from './montage-data.js' */
/** @import {Naming} from './names.js' */

/** @typedef {object} Row
 * @property {string} label
 * @property {string | null} name What the server resolves to this very trace; null if nothing does.
 * @property {Term[]} terms
 * @property {number} chain Neighbouring rows of different chains have a gap between them.
 * @property {string} kind
 * @property {string} unit
 * @property {boolean} bad One of its signals is marked bad.
 * @property {'left' | 'right' | null} side */

/** @typedef {{id: string, rows: Row[], notes: string[]}} Montage */

const ECG_CHAIN = -1;
const ADDED_CHAIN = -2;
/** A note counts the missing rows where there are more than this. */
const LISTED_ROWS = 6;

/** @param {Channel[]} channels
 * @param {string} name
 * @param {number} chain
 * @returns {Row | null} */
function namedRow(channels, name, chain) {
  const terms = resolveChannel(channels, name);
  if (!terms || channels[terms[0].index].dummy) return null;
  const { kind, unit, electrode, reference } = channels[terms[0].index];
  const other = terms.length === 2 ? channels[terms[1].index].electrode : null;
  const side = sideOf(electrode, terms.length === 1 ? reference : other);
  const bad = terms.some(({ index }) => channels[index].bad);
  return { label: name, name, terms, chain, kind, unit, side, bad };
}

/** A montage's row, named as the file spells its electrodes. A mastoid stands in for a missing ear.
 * @param {Channel[]} channels
 * @param {string} name
 * @param {number} [chain]
 * @returns {(Row & {onMastoid?: boolean}) | null} */
export function rowFor(channels, name, chain = 0) {
  const isLabel = channels.some(({ label }) => label === name);
  const spelt = isLabel ? name : speller(channels, 'file')(name);
  const row = namedRow(channels, spelt, chain);
  const standIn = row ? null : namedRow(channels, spelt.replace(/\bA([12])\b/gi, 'M$1'), chain);
  return standIn ? { ...standIn, onMastoid: true } : row;
}

/** @param {Channel[]} channels
 * @param {(channel: Channel) => boolean} wanted
 * @param {number} chain
 * @returns {Row[]} */
function storedRows(channels, wanted, chain) {
  return channels.flatMap((channel, index) => {
    if (channel.dummy || !wanted(channel)) return [];
    const { label, kind, unit, electrode, reference, bad } = channel;
    const terms = [{ index, weight: 1 }];
    const isNamed =
      label !== '' && traceKey(resolveChannel(channels, label) ?? []) === traceKey(terms);
    const shown = isNamed ? label : `${label} #${index + 1}`;
    const side = sideOf(electrode, reference);
    return [{ label: shown, name: isNamed ? label : null, terms, chain, kind, unit, side, bad }];
  });
}

/** @param {Channel[]} channels */
const electrodesOf = (channels) => channels.filter(({ electrode, dummy }) => electrode && !dummy);

/** @param {Channel[]} channels */
const isBipolar = (channels) => electrodesOf(channels).every(({ referential }) => !referential);

/** Why a recording cannot give some rows, as a clause with modern names.
 * @param {Channel[]} channels
 * @param {string[]} names */
export function whyMissing(channels, names) {
  const known = electrodesOf(channels);
  if (known.length === 0) return 'no electrode names were recognised';
  if (isBipolar(channels)) return 'it holds bipolar channels only';
  const sites = new Set(names.flatMap((name) => name.split('-').map((site) => site.trim())));
  const absent = [...sites].filter(
    (site) =>
      site.toUpperCase() !== 'AVG' &&
      ![site, site.replace(/^A(?=[12]$)/i, 'M')].some((name) => hasElectrode(channels, name)),
  );
  if (absent.length > LISTED_ROWS) return `it lacks ${absent.length} of the electrodes`;
  if (absent.length > 0) return `it has no ${absent.map((site) => site || '""').join(', ')}`;
  const ears = new Set(known.map((c) => c.reference).filter((site) => EAR.test(site ?? '')));
  return ears.size > 1
    ? 'its electrodes were recorded against different ears'
    : 'they are not pairs of signals with one reference and one rate';
}

/** @param {Channel[]} channels
 * @param {Definition} definition
 * @returns {Montage & {missing: string[]}} No rows where the recording cannot give any. */
function derive(channels, { id, chains }) {
  const ecg = storedRows(channels, ({ kind }) => kind === 'ecg', ECG_CHAIN);
  if (!chains) {
    const rows = [...storedRows(channels, ({ kind }) => kind !== 'ecg', 0), ...ecg];
    return { id, rows, notes: [], missing: [] };
  }
  const found = chains.flatMap((names, chain) => names.map((n) => rowFor(channels, n, chain)));
  const rows = found.filter((row) => row !== null);
  const missing = chains.flat().filter((_, i) => !found[i]);
  const notes = [];
  if (missing.length > 0) {
    const which =
      missing.length > LISTED_ROWS ? `${missing.length} of the rows` : missing.join(', ');
    notes.push(`This recording cannot give ${which}: ${whyMissing(channels, missing)}.`);
  }
  if (rows.some(({ onMastoid }) => onMastoid)) {
    notes.push('The mastoids (M1, M2) stand in for the ears (A1, A2).');
  }
  const averaged = (rows.find(({ terms }) => terms.length > 2)?.terms.length ?? 0) - 1;
  if (averaged > 0 && averaged < TEN_TWENTY.length) {
    notes.push(`The average is of ${averaged} electrodes, not ${TEN_TWENTY.length}.`);
  }
  const unplaced = ecg.filter(({ terms }) => indexOfTrace(rows, terms) < 0);
  return { id, rows: rows.length > 0 ? [...rows, ...unplaced] : [], notes, missing };
}

/** Whether a recording gives enough of a montage to read by. A bipolar file has a few pairs in
 * common with most built-in montages, and those alone would mislead.
 * @param {Channel[]} channels
 * @param {Definition} definition */
export function canGive(channels, definition) {
  const names = definition.chains?.flat();
  if (!names) return true;
  const given = names.filter((name) => rowFor(channels, name)).length;
  const needsHalf = MONTAGES.indexOf(definition) > 0 && isBipolar(channels);
  return given >= (needsHalf ? names.length / 2 : 1);
}

/** @param {Row[]} rows
 * @param {Term[]} terms */
function indexOfTrace(rows, terms) {
  const key = traceKey(terms);
  return rows.findIndex((row) => traceKey(row.terms) === key);
}

/** The index of the row that shows a channel, under any of its names; else -1.
 * @param {Channel[]} channels
 * @param {Row[]} rows
 * @param {string | null} name */
export function rowOf(channels, rows, name) {
  const terms = name === null ? null : resolveChannel(channels, name);
  return terms ? indexOfTrace(rows, terms) : -1;
}

/** The montage asked for, or else the first that the recording can give: of `offered` if possible.
 * @param {Channel[]} channels
 * @param {string} id
 * @param {{extra?: string | null, offered?: Definition[], naming?: Naming}} [options] `extra` is a
 *   channel to add on top if the montage lacks it. `naming` changes labels and notes, never names.
 * @returns {Montage} */
export function buildMontage(channels, id, { extra, offered = MONTAGES, naming = 'file' } = {}) {
  const spell = speller(channels, naming);
  const wanted = offered.find((montage) => montage.id === id) ?? offered[0];
  const shown = [wanted, ...offered, ...MONTAGES].find((m) => canGive(channels, m)) ?? wanted;
  const montage = derive(channels, shown);
  const notes = montage.notes.map(spell);
  const rows = montage.rows.map((row) =>
    shown.chains ? { ...row, label: spell(row.label) } : row,
  );
  if (shown !== wanted) {
    const why = spell(whyMissing(channels, derive(channels, wanted).missing));
    notes.unshift(
      `${shown.title} is shown, as this recording cannot give ${wanted.title}: ${why}.`,
    );
  }
  const added = extra && rowOf(channels, rows, extra) < 0 && namedRow(channels, extra, ADDED_CHAIN);
  if (added) rows.unshift({ ...added, label: spell(added.label) });
  const bad = channels
    .filter((c) => c.bad)
    .map((c) => spell(c.referential && c.electrode ? c.electrode : c.label));
  if (bad.length > 0) notes.push(`Marked bad, and drawn faint: ${bad.join(', ')}.`);
  return { id: shown.id, rows, notes };
}

/** The id of a montage that shows a channel: the first of `preferred` that does, else any.
 * @param {Channel[]} channels
 * @param {string} name
 * @param {(string | null | undefined)[]} preferred
 * @param {Definition[]} [offered]
 * @returns {string | undefined} */
export function montageShowing(channels, name, preferred, offered = MONTAGES) {
  return [...preferred.flatMap((id) => offered.filter((m) => m.id === id)), ...offered].find(
    (m) => canGive(channels, m) && rowOf(channels, derive(channels, m).rows, name) >= 0,
  )?.id;
}
