// What to export: the form, and the query that it stands for.
import { h } from '../lib/dom.js';
import { choices, field, select } from '../lib/forms.js';

/** @import {Trial} from '../lib/types.js' */

const FORMATS = [
  ['csv', 'R, pandas or a spreadsheet', 'Tidy CSV. It holds the most.'],
  ['bids', 'Sharing or archiving the study', 'A BIDS dataset, with the recordings.'],
  ['mne', 'MNE-Python', 'Annotation files (TXT).'],
  ['edf', 'An EEG viewer', 'EDF+ annotations, alone or inside the recordings.'],
  ['events', 'Recordings that are in BIDS already', 'events.tsv files.'],
  ['temple', 'Temple University’s tools', 'Temple CSV.'],
  [
    'temple_bi',
    'Seizure or background only',
    'A .csv_bi. A spike goes as background, a mark without a class as a seizure.',
  ],
  [
    'szcore',
    'Scoring seizure detectors',
    'SzCORE. A spike goes as background, a mark without a class as a seizure.',
  ],
];

const EXTRAS = [
  ['signals', 'The recordings’ signals', 'De-identified, with corrections applied.'],
  ['stored_channels', 'Stored channel names', 'F7-T3 becomes its two signals, as MNE needs.'],
  ['names', 'File names and patient codes', 'In a table. They may identify patients.'],
  ['annotations', 'The recordings’ own annotations', 'Their text may name people.'],
];

/** @param {string[][]} rows */
const asChoices = (rows) => rows.map(([value, label, hint]) => ({ value, label, hint }));

/** @param {Trial} trial
 * @param {{id: number, name: string | null}[]} recordings
 * @param {() => void} onChange */
export function exportChoices(trial, recordings, onChange) {
  const options = asChoices(FORMATS).map((option, i) => ({ ...option, checked: i === 0 }));
  const format = choices('What is it for?', 'radio', options);
  const extras = choices('Also', 'checkbox', asChoices(EXTRAS));
  const boxes = Object.fromEntries(
    [...extras.element.querySelectorAll('input')].map((box) => [box.value, box]),
  );
  /** @param {string} all
   * @param {{id: number, name: string | null}[]} rows */
  const picker = (all, rows) =>
    select([
      ['', all],
      ...rows.map(({ id, name }) => /** @type {[number, string]} */ ([id, name ?? `No. ${id}`])),
    ]);
  const scorer = picker('All scorers', trial.scorers ?? []);
  const recording = picker('All recordings', recordings);

  let signalsWanted = false;
  /** Shows only choices that the format can honour.
   * @param {Event} [event] */
  function settle(event) {
    const [chosen] = format.values();
    if (event?.target === boxes.signals) signalsWanted = boxes.signals.checked;
    if (event?.currentTarget === format.element) boxes.stored_channels.checked = chosen === 'mne';
    boxes.signals.disabled = chosen === 'bids';
    boxes.signals.checked = signalsWanted || chosen === 'bids';
    boxes.stored_channels.disabled = chosen === 'csv';
    boxes.annotations.disabled = !boxes.signals.checked;
    if (boxes.annotations.disabled) boxes.annotations.checked = false;
  }
  settle();
  format.element.addEventListener('change', settle);
  extras.element.addEventListener('change', settle);

  function query() {
    const asked = new URLSearchParams({ format: format.values()[0] });
    if (scorer.value) asked.set('scorer_id', scorer.value);
    if (recording.value) asked.set('recording_id', recording.value);
    for (const extra of extras.values()) asked.set(extra, 'true');
    return String(asked);
  }
  const pickers = h(
    'div',
    { class: 'row' },
    field('Scorer', scorer),
    field('Recording', recording),
  );
  const parts = [format.element, pickers, extras.element];
  return { element: h('div', { class: 'stack', onchange: onChange }, parts), query };
}
