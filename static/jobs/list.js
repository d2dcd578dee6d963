// The jobs: those under way, and those that have ended.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, dateTime, duration } from '../lib/format.js';
import { confirmed, outcome } from '../lib/forms.js';
import { card, empty, page, simulatedBadge, table } from '../lib/page.js';
import { jobButtons, jobTitle, KINDS, standing, stateBadges } from './parts.js';
import { patch, watch } from './watch.js';

/** @import {ScreenContext} from '../lib/types.js' */
/** @import {Job} from './types.js' */
/** @typedef {{items: Job[], next: string | null}} JobPage */

const FIRST_SHOWN = 25;
const MOST_SHOWN = 10_000;

/** @param {Job} job */
function nameCell(job) {
  const { recording } = job;
  const facts = [KINDS[job.kind].describe(job.settings), recording && duration(recording.duration)];
  return [
    h('a', { href: `#/jobs/${job.id}` }, jobTitle(job)),
    ' ',
    simulatedBadge(recording?.simulated ?? false),
    h('div', { class: 'hint' }, facts.filter(Boolean).join(' · ')),
  ];
}

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, signal }) {
  const result = outcome();
  const lists = [
    { active: true, title: 'Under way', shown: FIRST_SHOWN, element: h('div', { class: 'stack' }) },
    { active: false, title: 'Ended', shown: FIRST_SHOWN, element: h('div', { class: 'stack' }) },
  ];
  const controls = { user, button: result.button, onChange: () => watcher.refresh(), signal };

  /** @param {(typeof lists)[0]} list
   * @param {JobPage} jobs */
  function content(list, { items, next }) {
    if (items.length === 0) return list.active ? nothingUnderWay() : empty('No job has ended yet.');
    const rows = table(list.title, items, [
      { title: 'Job', cell: nameCell },
      { title: 'State', cell: stateBadges },
      { title: list.active ? 'Progress' : 'Outcome', cell: standing },
      {
        title: 'Started by',
        cell: (job) => [job.created_by, h('div', { class: 'hint' }, dateTime(job.created_at))],
      },
      {
        title: 'Actions',
        untitled: true,
        cell: (job) => h('div', { class: 'job-buttons' }, jobButtons(job, controls)),
      },
    ]);
    const more = () => {
      list.shown = Math.min(4 * list.shown, MOST_SHOWN);
      return watcher.refresh();
    };
    const hasMore = next !== null && list.shown < MOST_SHOWN;
    return [rows, hasMore && h('div', { class: 'row' }, result.button('Show more', more))];
  }

  /** One after the other, so that a job which ends in between is not missed by both. */
  async function load() {
    /** @type {JobPage[]} */
    const pages = [];
    for (const { active, shown } of lists)
      pages.push(await api('GET', `/jobs?active=${active}&limit=${shown}`, undefined, { signal }));
    return pages;
  }
  const watcher = watch(
    load,
    (pages) => {
      lists.forEach((list, i) => patch(list.element, h('div', {}, content(list, pages[i]))));
      const { items, next } = pages[0];
      cancelAll.hidden =
        !next && items.filter((job) => job.created_by === user.username).length < 2;
      return items.length > 0;
    },
    signal,
  );
  const cancelAll = result.button('Cancel all of mine', async () => {
    const text = 'Each keeps what it has done, and can be retried.';
    if (!(await confirmed({ title: 'Cancel all your jobs?', text, action: 'Cancel them' }, signal)))
      return;
    const { cancelled } = await api('POST', '/jobs/cancel');
    await watcher.refresh();
    return `Cancelled ${count(cancelled, 'job')}.`;
  });
  await watcher.refresh();
  const intro = 'Long work runs on the server. It goes on when you close this page.';
  fill(
    root,
    page(
      { title: 'Jobs', intro, actions: cancelAll },
      watcher.element,
      result.element,
      lists.map(({ title, element }) => card(title, element)),
    ),
  );
}

const nothingUnderWay = () =>
  empty(
    'Nothing is under way. To look for spikes, open a ',
    h('a', { href: '#/datasets' }, 'dataset'),
    ' or one of its recordings, and press Sweep.',
  );
