// The form for the details of one recording, or of many at once.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { field, form, messageOf, modal } from '../lib/forms.js';
import { facts, hint } from '../lib/page.js';
import { ageText } from '../viewer/format.js';
import { titleOf } from './listing.js';

/** @import {Details} from './listing.js' */

const STATES = ['awake', 'drowsy', 'asleep', 'sedated', 'comatose'];

/** @param {string[]} lines Each as name=value.
 * @returns {[string, string][]} */
function parseLabels(lines) {
  return lines.map((line) => {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(line) ?? [];
    if (!name) throw new Error(`Write the label “${line}” as name=value.`);
    return [name.trim(), value.trim()];
  });
}

/** The labels that all of them have, and what the user's lines change of those.
 * @param {Details[]} recordings */
function labelsEditor(recordings) {
  const shared = Object.entries(recordings[0].labels).filter(([name, value]) =>
    recordings.every(({ labels }) => labels[name] === value),
  );
  const before = shared.map((pair) => pair.join('='));
  const rows = Math.min(8, Math.max(3, before.length + 1));
  const input = h('textarea', { rows, spellcheck: 'false' }, before.join('\n'));
  function changes() {
    const lines = input.value.split('\n').flatMap((line) => line.trim() || []);
    const removed = shared.flatMap(([name], i) => (lines.includes(before[i]) ? [] : [[name, '']]));
    const all = [...removed, ...parseLabels(lines.filter((line) => !before.includes(line)))];
    return all.length > 0 ? Object.fromEntries(all) : undefined;
  }
  return { input, changes };
}

/** A field is sent only once it is changed, so values that differ between recordings survive.
 * @param {(string | null)[]} values One for each recording. */
function textEditor(values) {
  const differ = new Set(values).size > 1;
  const value = differ ? '' : (values[0] ?? '');
  const placeholder = differ && 'Differs; left as it is';
  const input = h('input', { value, placeholder, autocomplete: 'off' });
  const clear = h('input', { type: 'checkbox', onchange: () => (input.disabled = clear.checked) });
  const changes = () => {
    if (clear.checked) return null;
    return input.value === value ? undefined : input.value.trim() || null;
  };
  /** @type {(label: string, note?: string) => HTMLElement} */
  const labelled = (label, note) => {
    const made = field(label, input, note);
    const text = `Clear the ${label.toLowerCase()} of all`;
    if (differ) made.append(h('label', { class: 'row hint' }, clear, text));
    return made;
  };
  return { input, changes, labelled };
}

/** @param {HTMLInputElement} input
 * @param {string} id
 * @param {string[]} values */
function suggestions(input, id, values) {
  input.setAttribute('list', id);
  const options = values.map((value) => h('option', { value }));
  return h('datalist', { id }, options);
}

/** Resolves to whether any was changed.
 * @param {Details[]} recordings
 * @param {AbortSignal} signal */
export async function editDetails(recordings, signal) {
  const one = recordings.length === 1;
  const name = textEditor(recordings.map((each) => each.name));
  const patient = textEditor(recordings.map((each) => each.patient));
  const age = textEditor(recordings.map(({ age_months: n }) => (n === null ? n : ageText(n))));
  const state = textEditor(recordings.map((each) => each.state));
  const labels = labelsEditor(recordings);
  const progress = h('progress', { hidden: true, 'aria-label': 'Saving' });
  const known = h('div', { hidden: true }, suggestions(state.input, 'known-states', STATES));
  let saved = 0;

  async function save() {
    const editors = Object.entries({ name, patient, age, state, labels });
    const body = Object.fromEntries(editors.map(([key, editor]) => [key, editor.changes()]));
    progress.hidden = one;
    for (const [done, { id }] of recordings.entries()) {
      if (!dialog.element.open) return;
      progress.value = done / recordings.length;
      await api('PATCH', `/recordings/${id}`, body).catch((error) => {
        throw done ? new Error(`${done} were saved, and then: ${messageOf(error)}`) : error;
      });
      saved++;
    }
    dialog.close();
  }
  const dialog = modal(
    {
      title: `Details of ${one ? titleOf(recordings[0]) : count(recordings.length, 'recording')}`,
      signal,
    },
    form(
      'Save',
      save,
      patient.labelled(
        'Patient',
        'The study’s pseudonym, never a name or hospital number. One code is one person in every dataset.',
      ),
      h(
        'div',
        { class: 'pair' },
        age.labelled('Age', 'Such as 34, 6 months or 89+.'),
        state.labelled('State', 'Such as awake or asleep.'),
      ),
      field(
        'Labels',
        labels.input,
        `One name=value a line.${one ? '' : ' Those that differ stay; name= removes one from all.'}`,
      ),
      one && name.labelled('File name'),
      hint('Scorers see only the age and state, unless their trial hides those. Clips follow.'),
      progress,
      known,
    ),
  );
  listAll('/patients?limit=10000', { signal }).then(
    (all) => {
      const codes = all.map(({ code }) => code);
      fill(known, ...known.children, suggestions(patient.input, 'known-patients', codes));
    },
    () => {}, // The form works as well without suggestions.
  );
  await dialog.closed;
  return saved > 0;
}

/** For a user who cannot edit them.
 * @param {Details} recording
 * @param {AbortSignal} signal */
export function showDetails(recording, signal) {
  const { patient, age_months: age, state, labels, blind } = recording;
  const unknown = blind ? 'Not shown' : 'Not given';
  modal(
    { title: `Details of ${titleOf(recording)}`, signal },
    blind && hint('You are scoring this EEG, so some details are hidden until you have finished.'),
    facts([
      ['Patient', patient ?? unknown],
      ['Age', age === null ? unknown : ageText(age)],
      ['State', state ?? unknown],
      ...Object.entries(labels),
    ]),
  );
}
