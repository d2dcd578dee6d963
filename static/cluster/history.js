// What has been done to a clustering by hand, and what else has become of it.
import { h } from '../lib/dom.js';
import { count, dateTime } from '../lib/format.js';
import { hint } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Explorer} from './explorer.js' */
/** @import {LoggedEdit, Version} from './types.js' */

/** @param {...Child} text */
export const warning = (...text) => h('p', { class: 'notice warn' }, text);

/** @param {LoggedEdit} edit */
export const describeEdit = ({ action, marks }) =>
  ({
    merge: `Merged ${count(marks.length, 'cluster')}`,
    split: `Split off ${count(marks.length, 'mark')}`,
    exclude: 'Excluded',
    include: 'Included again',
    recentre: 'Re-centred',
  })[action];

/** Newest first.
 * @param {Version} version
 * @param {Explorer} explorer */
export function historyOf({ history, marks }, explorer) {
  if (history.length === 0) return hint('Nothing has been corrected by hand.');
  const byId = new Map(marks.map((mark) => [mark.id, mark]));
  const entries = history.map((edit) => {
    const mark = byId.get(edit.marks[0]);
    const place = mark && `${explorer.nameOf(mark.recording_id)} ${clockTime(mark.start, 1)}`;
    const onclick = () => explorer.goToMark(edit.marks[0]);
    const when = edit.version
      ? `${dateTime(edit.made_at)}, clustering ${edit.version}`
      : 'not saved yet';
    return h(
      'li',
      {},
      `${describeEdit(edit)}: `,
      h('button', { class: 'link', onclick }, place),
      edit.reason && h('p', {}, `“${edit.reason}”`),
      hint(`${edit.user}, ${when}`),
    );
  });
  return h('ul', { class: 'cluster-list', 'aria-label': 'Corrections' }, entries.reverse());
}

/** What to know before using or correcting this version.
 * @param {Version} version */
export function warningsOf({ id, trial_id, stale, newer_id, classified_by }) {
  const newer = h(
    'a',
    { href: `#/trials/${trial_id}/clusters?clustering=${newer_id}` },
    `Clustering ${newer_id}`,
  );
  const uses = classified_by.map((trial) => {
    const link = h('a', { href: `#/trials/${trial.id}` }, trial.name);
    const verb = trial.state === 'draft' ? ' is set to classify' : ' already classifies';
    if (trial.clustering_id === id) return hint(link, `${verb} this version.`);
    return warning(
      link,
      `${verb} clustering ${trial.clustering_id}, an earlier version. Later corrections do not reach it.`,
    );
  });
  return [
    stale && warning('A channel was corrected after this was saved. Cluster again.'),
    newer_id !== null && warning(newer, ' is a corrected version of this one.'),
    ...uses,
  ];
}
