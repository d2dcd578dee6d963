// Details of many recordings from a table.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { field } from '../lib/forms.js';
import { table } from '../lib/page.js';
import { ageText } from '../viewer/format.js';
import { importFile } from './file-preview.js';
import { titleOf } from './listing.js';
import { Portion } from './long-list.js';

/** @typedef {object} Change
 * @property {number} row
 * @property {number} recording_id
 * @property {string | null} name
 * @property {'patient' | 'age_months' | 'state' | 'label'} field
 * @property {string | null} label
 * @property {string | number | null} from
 * @property {string | number} to */

/** @param {Change} change */
function describeChange({ field, label, from, to }) {
  const words = (/** @type {string | number} */ value) =>
    typeof value === 'number' ? ageText(value) : value;
  return h(
    'span',
    { class: 'change' },
    h('span', { class: 'muted' }, `${label ?? field.replace('_months', '')} `),
    from !== null && [h('del', {}, words(from)), ' → '],
    `${words(to)} `,
  );
}

/** A line for each recording that a row changes.
 * @param {Change[]} changes */
function changeTable(changes) {
  /** @type {Map<string, Change[]>} */
  const groups = new Map();
  for (const change of changes) {
    const key = `${change.row} ${change.recording_id}`;
    groups.set(key, [...(groups.get(key) ?? []), change]);
  }
  const lines = [...groups.values()].sort((a, b) => a[0].row - b[0].row);
  const frame = { class: 'scrolls stack', tabindex: 0, role: 'group', 'aria-label': 'Preview' };
  const element = h('div', frame);
  const portion = new Portion(draw);
  function draw() {
    const made = table('Changes', portion.of(lines), [
      { title: 'Row', cell: ([first]) => first.row },
      { title: 'Recording', cell: ([{ recording_id: id, name }]) => titleOf({ id, name }) },
      { title: 'Changes', cell: (line) => line.map(describeChange) },
    ]);
    fill(element, made, portion.footer(lines));
  }
  draw();
  return element;
}

/** @param {any} answer */
function describe({ rows, matched_rows, changed_recordings, change_count, changes, shared_codes }) {
  const changed = count(changed_recordings, 'recording');
  const summary = [
    `${matched_rows.toLocaleString('en')} of ${count(rows, 'row')} match.`,
    change_count > 0 ? `${changed} would change.` : 'Nothing would change.',
    change_count > changes.length && `The first ${count(changes.length, 'change')} are listed.`,
    shared_codes && 'Another dataset has some of these patient codes: see the warnings.',
  ];
  const content = [
    matched_rows > 0 && h('p', { role: 'status' }, summary.filter(Boolean).join(' ')),
    changes.length > 0 && changeTable(changes),
  ];
  return { content, action: change_count > 0 && `Change ${changed}` };
}

/** Resolves to what to tell the user, or null where nothing was stored.
 * @param {number} dataset
 * @param {AbortSignal} signal
 * @param {File} [file] */
export async function detailsFromTable(dataset, signal, file) {
  const prefix = h('input', { autocomplete: 'off' });
  const answer = await importFile({
    title: 'Details from a table',
    label: 'Table',
    advice:
      'CSV, or a BIDS participants.tsv. Give a column file or patient, and any of patient, age ' +
      'and state. Other columns become labels. Empty cells change nothing.',
    option: field(
      'Patient prefix (optional)',
      prefix,
      'Patients are the study’s pseudonyms, and one code is one person in every dataset. ' +
        'A prefix such as siteA- keeps this sub-01 apart from another.',
    ),
    path: (preview) =>
      `/datasets/${dataset}/details?${new URLSearchParams({ preview: `${preview}`, patient_prefix: prefix.value })}`,
    describe,
    wide: true,
    file,
    signal,
  });
  return answer && `The details of ${count(answer.changed_recordings, 'recording')} are changed.`;
}
