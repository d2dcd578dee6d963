// What an administrator does to a trial as a whole: add recordings, copy, archive and delete it.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { choices, confirmed, errorNotice, field, form, modal, select } from '../lib/forms.js';
import { card, hint } from '../lib/page.js';

/** @import {Dataset, RecordingSummary, Trial} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */

/** @param {Trial} trial
 * @param {Dataset[]} datasets
 * @param {Controls} controls
 * @param {AbortSignal} signal */
export function manageCard(trial, datasets, { button, change }, signal) {
  async function copy() {
    const { id } = await api('POST', `/trials/${trial.id}/copy`);
    if (!signal.aborted) location.hash = `#/trials/${id}`;
  }
  async function archive() {
    const text =
      'It will be closed, and leave everyone’s lists. Its data and reports stay, and you can restore it.';
    const question = { title: 'Archive this open trial?', text, action: 'Archive it' };
    if (trial.state !== 'open' || (await confirmed(question, signal)))
      await change('PUT', '/archive');
  }
  async function add() {
    if (await askForRecordings(trial, datasets, signal)) await change('GET', '');
  }
  /** @type {(control: HTMLElement, text: string) => HTMLElement} */
  const line = (control, text) =>
    h('div', { class: 'stack tight' }, h('div', {}, control), hint(text));
  const extensible = !trial.clustering_id && !trial.gold_id && trial.round === 1 && !trial.archived;
  const deletion = trial.state === 'draft' ? 'Delete draft' : 'Delete trial';
  return card(
    'Manage',
    extensible && line(button('Add recordings', add), 'Nobody’s work so far is disturbed.'),
    line(button('Copy', copy), 'A new draft with these settings, and no answers.'),
    !trial.archived &&
      line(button('Archive', archive), 'Out of the lists, with all its data kept.'),
    line(
      button(deletion, () => remove(trial, signal), { class: 'danger' }),
      'You are first told what will go.',
    ),
  );
}

/** @param {Trial} trial
 * @param {AbortSignal} signal */
async function remove({ id, name, state }, signal) {
  const held = await api('GET', `/trials/${id}/contents`);
  /** @param {string[]} names */
  const quoted = (names) => names.map((one) => `“${one}”`).join(', ');
  if (held.dependants.length > 0) {
    throw new Error(
      `This trial cannot be deleted while others are built on its results: ${quoted(held.dependants)}. You can archive it.`,
    );
  }
  const counted = [
    [held.marks, 'mark'],
    [held.answers, 'answer'],
    [held.flags, 'flag'],
    [held.clusterings, 'saved clustering'],
    [held.rounds, 'later round'],
  ];
  const going = counted
    .filter(([number]) => number > 0)
    .map(([number, noun]) => count(number, noun));
  if (held.marks === null)
    going.unshift('any marks and flags (their numbers are hidden from you while you score)');
  const golds = held.gold_standards.length
    ? ` So do its gold standards: ${quoted(held.gold_standards)}.`
    : '';
  const text = `“${name}” will be gone for good${going.length ? `, with ${going.join(', ')}` : ''}. Its recordings, its users, the histories and the audit log stay.${golds}`;
  const title = `Delete this ${state === 'draft' ? 'draft' : 'trial'}?`;
  if (!(await confirmed({ title, text, action: 'Delete' }, signal))) return;
  await api('DELETE', `/trials/${id}?confirm=true`);
  if (!signal.aborted) location.replace('#/trials');
}

/** Resolves to whether any were added.
 * @param {Trial} trial
 * @param {Dataset[]} datasets
 * @param {AbortSignal} signal */
async function askForRecordings(trial, datasets, signal) {
  const path = `/trials/${trial.id}/recordings`;
  const held = new Set((await listAll(path, { signal })).map(({ id }) => id));
  const dataset = select([
    ['', 'Choose a dataset…'],
    ...datasets.map(({ id, name }) => /** @type {[number, string]} */ ([id, name])),
  ]);
  const found = h('div', { class: 'scrolling' });
  /** @type {RecordingSummary[]} */
  let offered = [];
  let chosen = () => /** @type {string[]} */ ([]);
  dataset.onchange = async () => {
    const id = dataset.value;
    chosen = () => [];
    fill(found);
    try {
      const all = id ? await listAll(`/datasets/${id}/recordings`, { signal }) : [];
      if (!id || id !== dataset.value) return;
      offered = all.filter((recording) => !held.has(recording.id));
      const group = choices(
        `${count(offered.length, 'recording')} not in the trial yet`,
        'checkbox',
        offered.map(({ id, name }) => ({
          value: id,
          label: name ?? `Recording ${id}`,
          checked: true,
        })),
      );
      group.element.classList.add('compact');
      chosen = group.values;
      fill(found, group.element);
    } catch (error) {
      fill(found, errorNotice(error));
    }
  };
  async function submit() {
    const ids = chosen().map(Number);
    if (ids.length === 0) throw new Error('Choose at least one recording.');
    await api(
      'POST',
      path,
      ids.length === offered.length
        ? { dataset_ids: [Number(dataset.value)] }
        : { recording_ids: ids },
    );
    close('added');
  }
  const note =
    trial.state !== 'draft' &&
    'They come after the work that each scorer has, and cannot be taken out again.';
  const { close, closed } = modal(
    { title: 'Add recordings', signal },
    form('Add', submit, field('Dataset', dataset, note), found),
  );
  return Boolean(await closed);
}
