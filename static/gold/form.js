// Making a gold standard from a trial.
import { api, listAll } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { choices, field, form, select } from '../lib/forms.js';
import { empty } from '../lib/page.js';
import { describeSaved, MODES } from '../lib/trials.js';

/** @import {ClusteringSummary, Trial} from '../lib/types.js' */
/** @import {GoldSummary, Round} from '../rounds/types.js' */

export const METHODS = {
  majority: 'The class with the most votes',
  at_least: 'The most votes, and at least k',
  dawid_skene: 'Dawid-Skene: votes weighed by each reader’s accuracy',
};

/** @param {[string | number, string][]} options
 * @param {string | null} wanted */
function preset(options, wanted) {
  const control = select(options);
  if (options.some(([value]) => `${value}` === wanted)) control.value = `${wanted}`;
  return control;
}

/** @param {Trial} trial
 * @param {string | null} wanted Their ids, with commas between; null for all. */
function panelChoice({ scorers = [] }, wanted) {
  const voters = scorers.filter(
    (scorer) => scorer.kind !== 'machine' && !('adjudicator' in scorer && scorer.adjudicator),
  );
  const options = voters.map(({ id, name }) => ({
    value: id,
    label: name,
    checked: !wanted || wanted.split(',').includes(`${id}`),
  }));
  const { element, values } = choices('Readers', 'checkbox', options);
  const ids = () => {
    if (values().length === 0) throw new Error('Choose at least one reader.');
    return values().length < voters.length ? values().map(Number) : null;
  };
  return { element, ids };
}

/** @param {Trial} trial
 * @param {GoldSummary[]} existing
 * @param {URLSearchParams} query May hold name, method, k, round, clustering and scorers.
 * @param {AbortSignal} signal */
export async function goldForm(trial, existing, query, signal) {
  const path = `/trials/${trial.id}`;
  const { marks, classes } = MODES[trial.mode];
  /** @type {ClusteringSummary[]} */
  const saved = marks ? await listAll(`${path}/clusterings`, { signal }) : [];
  /** @type {Round[]} */
  const rounds = marks ? [] : await listAll(`${path}/rounds`, { signal });
  if (!classes && saved.length === 0)
    return empty(
      'First ',
      h('a', { href: `#${path}/clusters` }, 'save a clustering'),
      ' of this trial’s marks.',
    );

  const earlier = existing.find(({ trial_id }) => trial_id === trial.id);
  const name = h('input', {
    required: true,
    maxlength: 200,
    value: query.get('name') ?? earlier?.name ?? trial.name,
  });
  const method = preset(Object.entries(METHODS), query.get('method'));
  const k = h('input', { type: 'number', min: 1, value: query.get('k'), placeholder: 'Over half' });
  const kField = field('k', k);
  const round = preset(
    rounds
      .map(({ round }) => /** @type {[number, string]} */ ([round, `Round ${round}`]))
      .reverse(),
    query.get('round'),
  );
  /** @type {[string | number, string][]} */
  const sources = saved
    .sort((a, b) => Number(b.id) - Number(a.id))
    .map((each) => [`${each.id}`, describeSaved(each)]);
  // As in the reports, so that the same choices give the same consensus.
  if (classes) sources.unshift(['', 'Clustered now, with the default settings']);
  const clustering = preset(sources, query.get('clustering'));
  const panel = panelChoice(trial, query.get('scorers'));
  method.onchange = () => (kField.hidden = k.disabled = method.value !== 'at_least');
  method.dispatchEvent(new Event('change'));

  async function submit() {
    const votes = classes && {
      method: method.value,
      k: (!k.disabled && Number(k.value)) || null,
      scorer_ids: panel.ids(),
    };
    const { id } = await api('POST', `${path}/gold-standards`, {
      name: name.value,
      round: Number(round.value) || null,
      clustering_id: Number(clustering.value) || null,
      ...votes,
    });
    if (!signal.aborted) location.hash = `#/gold-standards/${id}`;
  }
  const working = (trial.scorers ?? []).filter(({ done, total }) => done < total);
  return form(
    'Freeze',
    submit,
    working.length > 0 &&
      h(
        'p',
        { class: 'notice warn' },
        `Not finished: ${working.map((each) => each.name).join(', ')}. Their later answers will not be in it.`,
      ),
    field('Name', name, 'A name that has been used gets its next version.'),
    h(
      'div',
      { class: 'row round-choices' },
      marks && field('Events', clustering),
      classes && [field('Each item gets', method), kField],
      rounds.length > 1 && field('As of', round),
    ),
    classes && panel.element,
  );
}
