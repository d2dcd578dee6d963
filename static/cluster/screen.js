// Clustering a trial's marks: preview, check over the traces, save, correct.
// `?clustering=ID` opens a saved one.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { empty, hint, linkButton, page, simulatedBadge } from '../lib/page.js';
import { MODES } from '../lib/trials.js';
import { draftShelf } from './draft.js';
import { warning } from './history.js';
import { Panel } from './panel.js';

/** @import {ClusteringSummary, RecordingSummary, ScreenContext, Trial} from '../lib/types.js' */
/** @import {Draft} from './draft.js' */
/** @import {Named} from './settings.js' */
/** @import {Version} from './types.js' */

/** @param {string} path The trial's.
 * @param {number | null | undefined} id Of a saved clustering.
 * @param {Draft | null} draft
 * @param {AbortSignal} signal
 * @returns {Promise<Version>} */
function load(path, id, draft, signal) {
  if (draft)
    return api(
      'POST',
      `/clusterings/${draft.clustering}/edits`,
      { edits: draft.edits, save: false },
      { signal },
    );
  if (id) return api('GET', `/clusterings/${id}`, undefined, { signal });
  return api('POST', `${path}/clusterings`, { save: false }, { signal });
}

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, query, user, signal }) {
  const admin = user.role === 'admin';
  const path = `/trials/${params.trial}`;
  /** @type {Trial} */
  const trial = await api('GET', path, undefined, { signal });
  const title = `Clusters of “${trial.name}”`;
  /** @param {string} text */
  const sayNothingToShow = (text) => {
    const body = [empty(text), linkButton(`#${path}`, 'Back to the trial', true)];
    const badges = simulatedBadge(trial.simulated);
    fill(root, page({ title, badges, narrow: true }, h('div', { class: 'card centred' }, body)));
  };
  if (!MODES[trial.mode].marks) return sayNothingToShow('Nobody marks events in this trial.');
  if (trial.state === 'draft')
    return sayNothingToShow('This is a draft. Open the trial to cluster its marks.');

  /** @type {[ClusteringSummary[], RecordingSummary[], Named]} */
  const [saved, recordings, datasets] = await Promise.all([
    listAll(`${path}/clusterings`, { signal }),
    listAll(`${path}/recordings`, { signal }),
    Promise.all(
      (trial.dataset_ids ?? []).map((id) => api('GET', `/datasets/${id}`, undefined, { signal })),
    ),
  ]);
  saved.sort((a, b) => Number(b.id) - Number(a.id));
  const wanted = Number(query.get('clustering')) || saved[0]?.id;
  if (wanted && !saved.some(({ id }) => id === wanted)) {
    throw new Error('This trial has no such clustering.');
  }
  if (!wanted && !admin) {
    return sayNothingToShow('No clustering is saved yet. An administrator can save one.');
  }
  fill(root, h('p', { class: 'empty', role: 'status' }, wanted ? 'Loading…' : 'Clustering…'));
  const shelf = draftShelf(user.id, trial.id);
  const held = admin ? shelf.get() : null;
  const draft = saved.some(
    ({ id, created_at }) => id === held?.clustering && created_at === held.created_at,
  )
    ? held
    : null;
  if (!draft) shelf.set(null);
  const first = await load(path, wanted, draft, signal);
  const machines = trial.scorers?.filter(({ kind }) => kind === 'machine').map(({ name }) => name);
  const note = machines?.length ? `Detectors are not clustered: ${machines.join(', ')}.` : '';
  if (first.marks.length === 0 && !wanted) {
    return sayNothingToShow(
      `There are no marks to cluster yet. Come back once scorers have read. ${note}`,
    );
  }

  const offered = {
    scorers: trial.scorers?.filter(({ kind }) => kind !== 'machine') ?? [],
    datasets,
  };
  const panel = new Panel({ trial, recordings, offered, saved, shelf, admin, signal });
  const head = h(
    'div',
    { class: 'cluster-head' },
    h('p', {}, h('a', { href: `#${path}` }, '← Trial')),
    h('h1', {}, title, ' ', simulatedBadge(trial.simulated)),
    note && hint(note),
  );
  const side = h('div', { class: 'cluster-side stack' }, head, panel.parts);
  document.title = `${title} · eegnet`;
  fill(root, h('div', { class: 'cluster-screen' }, side, panel.traces));
  const elsewhere = draft && draft.clustering !== wanted;
  panel.show(
    first,
    elsewhere
      ? warning(`You have unsaved corrections to clustering ${draft.clustering}, so that is shown.`)
      : undefined,
  );
}
