// A trial's imported scorers, with their counts and their removal.
import { FORMATS } from '../import/plan.js';
import { count } from '../lib/format.js';
import { confirmed } from '../lib/forms.js';
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { card, table } from '../lib/page.js';

/** @import {Trial, TrialScorer} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */

/** @typedef {object} Import
 * @property {number} id
 * @property {string} name
 * @property {'imported' | 'machine'} kind
 * @property {string} format
 * @property {number} recordings
 * @property {number} marks */

/** @param {Pick<TrialScorer, 'kind'>} scorer */
export const isImported = ({ kind }) => kind === 'imported' || kind === 'machine';

/** @param {Pick<TrialScorer, 'kind'>} scorer */
export const importedBadge = (scorer) =>
  isImported(scorer) &&
  h('span', { class: 'badge' }, scorer.kind === 'machine' ? 'Detector' : 'Imported');

/** @param {Trial} trial
 * @param {Import[]} imports
 * @param {boolean} admin
 * @param {Controls} controls
 * @param {AbortSignal} signal */
export function importsCard(trial, imports, admin, { button, change }, signal) {
  /** @param {Import} one */
  function remover({ id, name, marks }) {
    const text = `Its ${count(marks, 'mark')} will be erased. Saved clusterings keep their copies.`;
    async function remove() {
      if (!(await confirmed({ title: `Remove ${name}?`, text, action: 'Remove' }, signal))) return;
      await api('DELETE', `/trials/${trial.id}/imports/${id}`);
      await change('GET', '');
    }
    return button('Remove', remove, { 'aria-label': `Remove ${name}` });
  }
  const rows = table('Imported marks', imports, [
    { title: 'Scorer', cell: (one) => [one.name, ' ', importedBadge(one)] },
    { title: 'From', cell: ({ format }) => FORMATS[format] },
    { title: 'Recordings read', right: true, cell: (one) => one.recordings.toLocaleString('en') },
    { title: 'Marks', right: true, cell: (one) => one.marks.toLocaleString('en') },
    admin && { title: 'Action', untitled: true, right: true, cell: remover },
  ]);
  return imports.length > 0 && card('Imported marks', rows);
}
