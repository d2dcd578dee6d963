// A trial's agreement: F where scorers mark, kappa where they classify.
import { api, ApiError, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice, field, select } from '../lib/forms.js';
import { page } from '../lib/page.js';
import { describeSaved, isFinished, MODES, trialBadges } from '../lib/trials.js';
import { isImported } from '../trial/imports.js';
import { fScoreSection } from './f-score.js';
import { kappaSections } from './kappa.js';

/** @import {ClusteringSummary, ScreenContext, Trial} from '../lib/types.js' */

/** In `annotate_classify`, `?clustering=ID` names the saved clustering that kappa is taken over.
 * @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, query, signal }) {
  const path = `/trials/${params.trial}`;
  const get = (/** @type {string} */ from) => api('GET', from, undefined, { signal });
  /** @type {Trial} */
  const trial = await get(path);
  const { marks, classes } = MODES[trial.mode];
  const chosen = query.get('clustering');
  const kappaPath = `${path}/reports/kappa${chosen ? `?clustering_id=${Number(chosen)}` : ''}`;
  const fPaths = marks ? ['edge', 'time'].map((m) => `${path}/reports/f-score?match=${m}`) : [];
  fill(root, h('p', { class: 'empty', role: 'status' }, 'Working out the figures…'));
  const [fReports, kappa, saved] = await Promise.all([
    Promise.all(fPaths.map(async (from) => ({ from, report: await get(from).catch(tooLarge) }))),
    classes ? get(kappaPath).catch(tooLarge) : null,
    marks && classes ? savedClusterings(path, signal) : [],
  ]);
  const picker = marks && eventPicker(path, saved, chosen);
  const warning =
    'Recordings or scorers in this trial are simulated. Its figures say nothing about real readers of real EEG.';
  fill(
    root,
    page(
      {
        title: `Report on “${trial.name}”`,
        parent: [`#${path}`, 'Trial'],
        badges: trialBadges(trial),
      },
      trial.simulated && h('p', { class: 'notice simulated' }, warning),
      incompleteNotice(trial),
      saved.some(({ id, stale }) => stale && id === Number(chosen)) &&
        h(
          'p',
          { class: 'notice warn' },
          'A channel was corrected after this clustering was saved.',
        ),
      kappa instanceof Error
        ? errorNotice(kappa)
        : kappa && kappaSections(kappa, trial, kappaPath, picker),
      fScoreSection(fReports),
    ),
  );
}

/** One figure that is past a limit should not take the others with it.
 * @param {unknown} error */
function tooLarge(error) {
  if (error instanceof ApiError && error.status === 413) return error;
  throw error;
}

/** Clusterings can be withheld from someone who may see the report.
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<ClusteringSummary[]>} */
function savedClusterings(path, signal) {
  return listAll(`${path}/clusterings`, { signal }).catch((error) => {
    if (error.code !== 'blinded') throw error;
    return [];
  });
}

/** @param {Trial} trial */
function incompleteNotice({ scorers = [], state }) {
  const working = scorers.filter((scorer) => !isFinished(scorer)).map(({ name }) => name);
  if (working.length === 0 && scorers.length > 0) return null;
  if (scorers.length === 0 && state !== 'draft') return null;
  const text =
    state === 'draft' && !scorers.some(isImported)
      ? 'This trial is a draft. Figures appear once it is open and scorers have answered.'
      : `Not finished: ${working.join(', ')}. The figures cover what has been done so far.`;
  return h('p', { class: 'notice warn' }, text);
}

/** @param {string} path
 * @param {ClusteringSummary[]} saved
 * @param {string | null} chosen */
function eventPicker(path, saved, chosen) {
  const list = select(saved.map((one) => [String(one.id), describeSaved(one)]));
  list.prepend(h('option', { value: '' }, 'The marks as they are now, with the default settings'));
  list.value = chosen ?? '';
  list.onchange = () => {
    location.hash = `#${path}/report${list.value && `?clustering=${list.value}`}`;
  };
  const rule =
    'An event is a kept cluster. A scorer’s vote is the class of their most central mark.';
  return field('Events from', list, rule);
}
