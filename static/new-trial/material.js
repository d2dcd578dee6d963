// What a trial is on: datasets, a saved clustering, or a gold standard to train against.
import { h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { choices } from '../lib/forms.js';
import { simulatedBadge } from '../lib/page.js';
import { MODES } from '../lib/trials.js';
import { clusteringPicker } from './clustering-picker.js';

/** @import {Dataset, Mode, Trial} from '../lib/types.js' */
/** @import {Amount} from './workload.js' */

/** @typedef {{id: number, name: string, version: number, simulated: boolean, modes: Mode[],
 *   counts: {items: number, recordings: number, read_through: number} | null}} Gold */

/** @typedef {object} Stock What the form can choose from, and what it starts with.
 * @property {Dataset[]} datasets
 * @property {Trial[]} trials
 * @property {Gold[]} golds
 * @property {Trial} [trial] The one being edited.
 * @property {Trial} [source] The one whose clusters are to be classified.
 * @property {Gold} [gold]
 * @property {URLSearchParams} query */

/** @param {Stock} stock */
function datasetChoices({ datasets, trial, query }) {
  const chosen = trial?.dataset_ids ?? [Number(query.get('dataset'))];
  const options = datasets.map(({ id, name, simulated, recordings, duration: seconds }) => ({
    value: id,
    label: [name, ' ', simulatedBadge(simulated)],
    hint: `${count(recordings, 'recording')}, ${duration(seconds)}`,
    checked: chosen.includes(id) || datasets.length === 1,
  }));
  const none = ['None yet. ', h('a', { href: '#/datasets' }, 'Upload recordings first'), '.'];
  return choices('Datasets', 'checkbox', options, datasets.length === 0 && none);
}

/** @param {Stock} stock */
function goldChoices({ golds, gold }) {
  const options = golds.map(({ id, name, version, simulated, modes }) => ({
    value: id,
    label: [`${name}, version ${version} `, simulatedBadge(simulated)],
    hint: `Serves: ${modes.map((mode) => MODES[mode].name).join('; ')}`,
    checked: id === gold?.id || golds.length === 1,
  }));
  const none = [
    'None yet. ',
    h('a', { href: '#/gold-standards' }, 'Make a gold standard first'),
    '.',
  ];
  return choices('Gold standard', 'radio', options, golds.length === 0 && none);
}

/** @param {Stock} stock
 * @param {() => {mode: Mode, training: boolean}} task
 * @param {AbortSignal} signal */
export function materialFields(stock, task, signal) {
  const datasets = datasetChoices(stock);
  const golds = goldChoices(stock);
  const clustering = clusteringPicker(stock, signal);
  const kind = () =>
    task().training ? 'gold' : task().mode === 'classify' ? 'clustering' : 'datasets';
  const gold = () => stock.golds.find(({ id }) => golds.values().includes(String(id)));

  async function adapt() {
    datasets.element.hidden = kind() !== 'datasets';
    golds.element.hidden = kind() !== 'gold';
    await clustering.setShown(kind() === 'clustering');
  }

  function values() {
    const none = { dataset_ids: [], clustering_id: null, gold_id: null };
    if (kind() === 'clustering') return { ...none, clustering_id: clustering.value() };
    if (kind() === 'gold') {
      const { mode } = task();
      if (gold()?.modes.includes(mode)) return { ...none, gold_id: gold()?.id };
      throw new Error(`Choose a gold standard that serves “${MODES[mode].name}”.`);
    }
    if (datasets.values().length === 0) throw new Error('Choose at least one dataset.');
    return { ...none, dataset_ids: datasets.values().map(Number) };
  }

  /** @returns {Amount} */
  function amount() {
    const { marks } = MODES[task().mode];
    if (kind() === 'clustering') return { items: clustering.kept() };
    if (kind() === 'gold')
      return marks
        ? { recordings: gold()?.counts?.read_through }
        : { items: gold()?.counts?.items };
    const chosen = stock.datasets.filter(({ id }) => datasets.values().includes(String(id)));
    const recordings = chosen.reduce((sum, one) => sum + one.recordings, 0);
    const seconds = chosen.reduce((sum, one) => sum + one.duration, 0);
    return { recordings, seconds, items: marks ? undefined : recordings };
  }

  const mayOverlap = () => kind() === 'datasets' && datasets.values().length > 1;
  return {
    elements: [datasets.element, clustering.element, golds.element],
    adapt,
    values,
    amount,
    mayOverlap,
  };
}
