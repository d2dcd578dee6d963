// A trial's scorers with their progress, and assigning more.
import { h } from '../lib/dom.js';
import { confirmed, select } from '../lib/forms.js';
import { card, empty, hint, simulatedBadge, table } from '../lib/page.js';
import { isFinished, progressBar } from '../lib/trials.js';
import { isImported } from './imports.js';

/** @import {Trial, TrialScorer, User} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */

/** @param {Trial} trial
 * @param {User[] | null} users Null for someone who may not assign them.
 * @param {Controls} controls
 * @param {AbortSignal} signal */
export function scorersCard(trial, users, controls, signal) {
  const scorers = (trial.scorers ?? []).filter((scorer) => !isImported(scorer));
  const draft = trial.state === 'draft';
  /** @param {TrialScorer} scorer */
  const remover = ({ id, name }) =>
    controls.button('Remove', () => controls.change('DELETE', `/scorers/${id}`), {
      'aria-label': `Remove ${name}`,
    });
  const rows = table('Scorers', scorers, [
    { title: 'Name', cell: ({ name, kind }) => [name, ' ', simulatedBadge(kind === 'simulated')] },
    !draft && { title: 'Progress', cell: (scorer) => progressBar(scorer, trial.mode) },
    !draft && { title: 'State', right: true, cell: stateOf },
    draft && users !== null && { title: 'Action', untitled: true, right: true, cell: remover },
  ]);
  return card(
    'Scorers',
    scorers.length
      ? rows
      : empty(trial.scorers?.length ? 'None but the imported ones.' : 'No scorers yet.'),
    users && assigner(trial, users, controls, signal),
  );
}

/** @param {TrialScorer} scorer */
function stateOf(scorer) {
  if (isFinished(scorer)) return h('span', { class: 'badge ok' }, 'Finished');
  return h('span', { class: 'badge' }, 'Not finished');
}

/** @param {Trial} trial
 * @param {User[]} users
 * @param {Controls} controls
 * @param {AbortSignal} signal */
function assigner({ scorers = [], state }, users, { button, change }, signal) {
  const free = users.filter((u) => u.role !== 'worker' && !scorers.some(({ id }) => id === u.id));
  if (free.length === 0) {
    return hint('Every user is assigned. ', h('a', { href: '#/users' }, 'Add more users'), '.');
  }
  const who = select(
    free.map(({ id, username }) => [id, username]),
    { 'aria-label': 'User to assign' },
  );
  who.prepend(h('option', { value: '' }, 'Choose a user…'));
  who.value = '';
  async function assign() {
    if (!who.value) throw new Error('Choose a user to assign.');
    const title = `Assign ${who.selectedOptions[0].text}?`;
    const text = 'Once a trial has been opened, a scorer cannot be taken off it.';
    if (state !== 'draft' && !(await confirmed({ title, text, action: 'Assign' }, signal))) return;
    await change('PUT', `/scorers/${who.value}`);
  }
  return h('div', { class: 'row' }, who, button('Assign scorer', assign));
}
