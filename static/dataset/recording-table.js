// A dataset's recordings, grouped by patient, to search, sort and choose from.
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { modal, select } from '../lib/forms.js';
import { empty, simulatedBadge, table } from '../lib/page.js';
import { ageText, clockTime } from '../viewer/format.js';
import { arrange, ORDERS, titleOf } from './listing.js';
import { Portion, Selection } from './long-list.js';

/** @import {Listed} from './listing.js' */
/** @typedef {{edit: (chosen: Listed[]) => void, remove: (chosen: Listed[]) => void}} Actions */

const LABELS_SHOWN = 4;

/** @param {Listed} recording */
function labelsCell({ labels }) {
  const all = Object.entries(labels).map(([name, value]) => `${name}=${value}`);
  const badges = all.map((text) => h('span', { class: 'badge label', title: text }, text));
  const more = badges.splice(LABELS_SHOWN);
  const rest = h('details', {}, h('summary', {}, `${more.length} more`), more);
  return [...badges, more.length > 0 && rest];
}

/** @param {Listed} recording */
function warningsButton(recording) {
  const { warnings } = recording;
  const items = () => warnings.map((text) => h('p', { class: 'notice warn' }, text));
  const onclick = () => modal({ title: `Warnings about ${titleOf(recording)}` }, items());
  const text = count(warnings.length, 'warning');
  return warnings.length > 0 && h('button', { class: 'badge warn', onclick }, text);
}

export class RecordingTable {
  /** @type {Listed[]} */
  #all = [];
  /** Those that match the search, in order.
   * @type {Listed[]} */
  #found = [];
  /** @type {Map<number, Listed>} */
  #byId = new Map();
  #actions;
  #portion = new Portion(() => this.#draw());
  /** @type {Selection<number>} */
  #selection = new Selection(() => this.#drawBar());
  #search = h('input', {
    type: 'search',
    class: 'grow',
    'aria-label': 'Search the recordings',
    placeholder: 'Search files, patients, states and labels',
  });
  #order = select(Object.entries(ORDERS).map(([name, { title }]) => [name, title]));
  #tally = h('span', { class: 'muted grow', role: 'status' });
  #buttons = h('span', { class: 'row' });
  #body = h('div', { class: 'stack recordings' });
  element = h(
    'div',
    { class: 'stack' },
    h('div', { class: 'row' }, this.#search, h('label', { class: 'row' }, 'Sort by', this.#order)),
    h('div', { class: 'row selection-bar' }, this.#tally, this.#buttons),
    this.#body,
  );

  /** @param {Actions | null} actions Null for a user who only reads. */
  constructor(actions) {
    this.#actions = actions;
    this.#search.oninput = this.#order.onchange = () => {
      this.#portion.reset();
      this.show(this.#all);
    };
  }

  /** @param {Listed[]} recordings */
  show(recordings) {
    this.#all = recordings;
    this.#byId = new Map(recordings.map((recording) => [recording.id, recording]));
    this.#found = arrange(recordings, this.#search.value, this.#order.value);
    this.#selection.offer(this.#found.map(({ id }) => id));
    this.#draw();
  }

  #drawBar() {
    const [actions, found, all] = [this.#actions, this.#found, this.#all];
    const chosen = found.filter(({ id }) => this.#selection.has(id));
    const patients = new Set(found.flatMap(({ patient }) => patient ?? [])).size;
    const unassigned = found.filter(({ patient, blind }) => !patient && !blind).length;
    const parts = [
      (found.length < all.length ? `${found.length} of ` : '') + count(all.length, 'recording'),
      patients > 0 && count(patients, 'patient'),
      unassigned > 0 && `${unassigned.toLocaleString('en')} without a patient`,
      chosen.length > 0 && `${chosen.length.toLocaleString('en')} chosen`,
    ];
    fill(this.#tally, parts.filter(Boolean).join(' · '));
    if (!actions || chosen.length === 0) return fill(this.#buttons);
    fill(
      this.#buttons,
      h('button', { onclick: () => actions.edit(chosen) }, 'Edit chosen'),
      h('button', { class: 'danger', onclick: () => actions.remove(chosen) }, 'Remove chosen'),
    );
  }

  /** @param {Listed} recording */
  #fileCell(recording) {
    const { id, name, parent_id: parent, parent_offset: offset } = recording;
    const from = parent && titleOf(this.#byId.get(parent) ?? { id: parent, name: null });
    const source = h('a', { href: `#/recordings/${parent}?start=${offset}` }, from);
    return h(
      'div',
      { class: 'file-cell' },
      this.#actions && this.#selection.box(id, `Choose ${titleOf(recording)}`),
      h(
        'div',
        {},
        h('a', { href: `#/recordings/${id}` }, titleOf(recording)),
        ' ',
        simulatedBadge(recording.simulated),
        name === null &&
          h('span', { class: 'hint' }, recording.blind ? ' (name hidden from you)' : ' (no name)'),
        ' ',
        warningsButton(recording),
        from && h('div', { class: 'hint' }, 'Clip of ', source, ` at ${clockTime(offset ?? 0)}`),
      ),
    );
  }

  #draw() {
    this.#drawBar();
    const rows = this.#portion.of(this.#found);
    if (rows.length === 0) return fill(this.#body, empty('No recording matches this search.'));
    const actions = this.#actions;
    const any = (/** @type {(recording: Listed) => unknown} */ has) => this.#all.some(has);
    const grouped = this.#order.value === 'patient';
    const continued = new Set(
      rows.filter(({ patient }, i) => grouped && patient && patient === rows[i - 1]?.patient),
    );
    const patientCell = (/** @type {Listed} */ row) =>
      h('strong', { class: continued.has(row) && 'visually-hidden continued' }, row.patient);
    const editButton = (/** @type {Listed} */ row) =>
      h(
        'button',
        { 'aria-label': `Edit ${titleOf(row)}`, onclick: () => actions?.edit([row]) },
        'Edit',
      );
    const all = actions && this.#selection.allBox('Choose all that match');
    const made = table('Recordings', rows, [
      {
        title: h('span', { class: 'file-cell' }, all, 'File (click to see its EEG)'),
        cell: (row) => this.#fileCell(row),
      },
      any(({ patient }) => patient) && { title: 'Patient', cell: patientCell },
      any(({ age_months }) => age_months !== null) && {
        title: 'Age',
        cell: ({ age_months }) => age_months !== null && ageText(age_months),
      },
      any(({ state }) => state) && { title: 'State', cell: ({ state }) => state },
      any(({ labels }) => Object.keys(labels).length) && { title: 'Labels', cell: labelsCell },
      { title: 'Length', right: true, cell: (row) => duration(row.duration) },
      actions !== null && {
        title: 'Actions',
        untitled: true,
        right: true,
        cell: (row) => !row.blind && editButton(row),
      },
    ]);
    const focused = this.#body.querySelector(':focus')?.ariaLabel;
    fill(this.#body, made, this.#portion.footer(this.#found));
    const controls = focused ? [...made.querySelectorAll('button, input')] : [];
    const same = controls.find(({ ariaLabel }) => ariaLabel === focused);
    if (same instanceof HTMLElement) same.focus({ preventScroll: true });
  }
}
