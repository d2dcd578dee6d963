// All trials, newest first, with a search and filters.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { select } from '../lib/forms.js';
import { empty, linkButton, page, table } from '../lib/page.js';
import { hasWorkLeft, MODES, trialBadges } from '../lib/trials.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, query, signal }) {
  const admin = user.role === 'admin';
  /** @type {Trial[]} */
  const trials = await listAll('/trials?archived=any', { signal });
  trials.sort((a, b) => b.id - a.id);
  const advice = admin
    ? 'Once a dataset has recordings, choose “New trial”.'
    : 'An administrator can create one.';
  const heading = {
    title: 'Trials',
    intro: 'A trial is one pass of some scorers over some recordings, with one task.',
    actions: admin && linkButton('#/trials/new', 'New trial', true),
  };
  const list = trials.length ? filteredList(trials, query) : empty(`No trials yet. ${advice}`);
  fill(root, page(heading, h('div', { class: 'card stack' }, list)));
}

/** The filters are kept in the address, so that Back returns to them.
 * @param {Trial[]} trials
 * @param {URLSearchParams} query */
function filteredList(trials, query) {
  const filters = {
    search: h('input', {
      type: 'search',
      class: 'grow',
      'aria-label': 'Search',
      placeholder: 'Search by name, task or scorer',
    }),
    state: select(
      [
        ['', 'Any state'],
        ['draft', 'Draft'],
        ['open', 'Open'],
        ['closed', 'Closed'],
      ],
      { 'aria-label': 'State' },
    ),
    archived: select(
      [
        ['', 'Not archived'],
        ['true', 'Archived'],
        ['any', 'Archived or not'],
      ],
      { 'aria-label': 'Archive' },
    ),
  };
  for (const [name, control] of Object.entries(filters)) control.value = query.get(name) ?? '';
  const list = h('div');
  const tally = h('p', { class: 'hint', role: 'status' });
  function draw() {
    const { search, state, archived } = filters;
    const words = search.value.toLowerCase().split(/\s+/);
    const matching = trials.filter(
      (trial) =>
        [trial.state, ''].includes(state.value) &&
        words.every((word) => textOf(trial).includes(word)),
    );
    const shown = matching.filter(
      (trial) => archived.value === 'any' || trial.archived === (archived.value === 'true'),
    );
    const hidden = archived.value ? 0 : matching.length - shown.length;
    fill(
      list,
      shown.length
        ? trialTable(shown)
        : empty('No trial matches. Change the search or the filters.'),
    );
    fill(tally, count(shown.length, 'trial'), hidden > 0 && `, and ${hidden} more in the archive`);
  }
  function oninput() {
    const chosen = Object.entries(filters).filter(([, { value }]) => value);
    const kept = new URLSearchParams(chosen.map(([name, { value }]) => [name, value]));
    history.replaceState(null, '', `#/trials${chosen.length ? `?${kept}` : ''}`);
    draw();
  }
  draw();
  return [h('div', { class: 'row', oninput }, Object.values(filters)), list, tally];
}

/** @param {Trial} trial */
const textOf = ({ name, mode, gold_id, scorers = [] }) =>
  [name, MODES[mode].name, gold_id ? 'training' : '', ...scorers.map((scorer) => scorer.name)]
    .join(' ')
    .toLowerCase();

/** @param {Trial[]} trials */
const trialTable = (trials) =>
  table('Trials', trials, [
    { title: 'Name', cell: ({ id, name }) => h('a', { href: `#/trials/${id}` }, name) },
    { title: 'Task', cell: (trial) => MODES[trial.mode].name },
    { title: 'State', cell: (trial) => h('span', { class: 'row' }, trialBadges(trial)) },
    { title: 'Scorers finished', right: true, cell: finishedText },
  ]);

/** @param {Trial} trial */
function finishedText({ scorers = [], state }) {
  const staying = scorers.filter(({ left }) => !left);
  if (staying.length === 0) return 'No scorers';
  const finished = staying.filter(
    (one) => !hasWorkLeft(one) && (state !== 'draft' || one.total > 0),
  );
  return `${finished.length} of ${staying.length}`;
}
