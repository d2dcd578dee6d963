// A trial's scorers with their progress; assigning more, and handing one's work over.
import { fill, h } from '../lib/dom.js';
import { dateTime, duration } from '../lib/format.js';
import { confirmed, select } from '../lib/forms.js';
import { card, empty, hint, simulatedBadge, table } from '../lib/page.js';
import { canScore, hasWorkLeft, progressBar, roughly } from '../lib/trials.js';
import { isImported } from './imports.js';

/** @import {Trial, TrialScorer, User} from '../lib/types.js' */
/** @import {Row} from './progress-feed.js' */
/** @import {Controls} from './screen.js' */
/** @typedef {TrialScorer & Partial<Row>} Scorer */

/** @param {Trial} trial
 * @param {User[] | null} users Null for someone who may not assign them.
 * @param {Controls} controls
 * @param {AbortSignal} signal */
export function scorersCard(trial, users, controls, signal) {
  const draft = trial.state === 'draft';
  const list = h('div');
  /** @param {Scorer} scorer */
  const remover = ({ id, name }) =>
    controls.button('Remove', () => controls.change('DELETE', `/scorers/${id}`), {
      'aria-label': `Remove ${name}`,
    });
  /** @param {Scorer} scorer */
  const action = (scorer) =>
    draft ? remover(scorer) : hasWorkLeft(scorer) && releaser(trial, scorer, controls, signal);
  /** @param {Scorer[]} all */
  function show(all) {
    const scorers = all.filter((scorer) => !isImported(scorer));
    const rows = table('Scorers', scorers, [
      { title: 'Name', cell: nameOf },
      !draft && { title: 'Progress', cell: (scorer) => progressBar(scorer, trial.mode) },
      !draft && { title: 'State', cell: stateOf },
      !draft && {
        title: 'Reading time',
        right: true,
        cell: ({ reading_ms }) => (reading_ms ? duration(reading_ms / 1000) : '–'),
      },
      !draft && {
        title: 'Time left',
        right: true,
        cell: (one) => (hasWorkLeft(one) && one.seconds_left ? roughly(one.seconds_left) : '–'),
      },
      !draft && {
        title: 'Last activity',
        right: true,
        cell: ({ last_activity: at }) => (at ? dateTime(at) : '–'),
      },
      users !== null && { title: 'Action', untitled: true, right: true, cell: action },
    ]);
    const focused = list.contains(document.activeElement) && document.activeElement?.ariaLabel;
    fill(
      list,
      scorers.length
        ? rows
        : empty(trial.scorers?.length ? 'None but the imported ones.' : 'No scorers yet.'),
    );
    [...list.querySelectorAll('button')].find((button) => button.ariaLabel === focused)?.focus();
  }
  show(trial.scorers ?? []);
  const element = card(
    'Scorers',
    list,
    users && trial.round === 1 && assigner(trial, users, controls, signal),
  );
  element.classList.add('scorers');
  return { element, show };
}

/** @param {Scorer} scorer */
const nameOf = ({ name, kind, adjudicator, deactivated }) => [
  name,
  ' ',
  simulatedBadge(kind === 'simulated'),
  adjudicator && h('span', { class: 'badge' }, 'Adjudicator'),
  deactivated && h('span', { class: 'badge warn' }, 'Deactivated'),
];

/** @param {Scorer} scorer */
function stateOf(scorer) {
  if (scorer.left) return h('span', { class: 'badge' }, 'Taken off');
  if (scorer.total === 0) return h('span', { class: 'badge' }, 'Nothing to read');
  if (hasWorkLeft(scorer)) return h('span', { class: 'badge' }, 'Not finished');
  return h('span', { class: 'badge ok' }, 'Finished');
}

/** @param {Trial} trial
 * @param {Scorer} scorer
 * @param {Controls} controls
 * @param {AbortSignal} signal */
function releaser({ readers_per_recording, round }, { id, name }, { button, change }, signal) {
  const rest = readers_per_recording && round === 1 ? 'goes to the other scorers' : 'is dropped';
  const text = `Their answers so far stay. The work that they have not finished ${rest}.`;
  async function release() {
    if (
      await confirmed({ title: `Take ${name} off this trial?`, text, action: 'Take off' }, signal)
    ) {
      await change('DELETE', `/scorers/${id}?hand_over=true`);
    }
  }
  return button('Take off', release, { 'aria-label': `Take off ${name}` });
}

/** @param {Trial} trial
 * @param {User[]} users
 * @param {Controls} controls
 * @param {AbortSignal} signal */
function assigner(
  { scorers = [], state, readers_per_recording },
  users,
  { button, change },
  signal,
) {
  const free = users.filter(
    (u) => canScore(u) && !scorers.some(({ id, left }) => id === u.id && !left),
  );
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
    const text = readers_per_recording
      ? 'They take over a share of the recordings that others have not begun.'
      : 'They get all of the trial to read, in an order of their own.';
    if (state !== 'draft' && !(await confirmed({ title, text, action: 'Assign' }, signal))) return;
    await change('PUT', `/scorers/${who.value}`);
  }
  return h('div', { class: 'row' }, who, button('Assign scorer', assign));
}
