// All datasets, and starting a new one.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { duration } from '../lib/format.js';
import { field, form } from '../lib/forms.js';
import { card, empty, page, simulatedBadge, table } from '../lib/page.js';

/** @import {Dataset, ScreenContext} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, signal }) {
  const admin = user.role === 'admin';
  /** @type {Dataset[]} */
  const datasets = await listAll('/datasets', { signal });
  const link = (/** @type {Dataset} */ { id, name, simulated }) => [
    h('a', { href: `#/datasets/${id}` }, name),
    ' ',
    simulatedBadge(simulated),
  ];
  const rows = table('Datasets', datasets, [
    { title: 'Name', cell: link },
    { title: 'Recordings', right: true, cell: (dataset) => dataset.recordings },
    { title: 'Length', right: true, cell: (dataset) => duration(dataset.duration) },
  ]);
  const advice = admin ? 'Create one, then upload to it.' : 'An administrator can create one.';
  const list = card('All datasets', datasets.length ? rows : empty(`No datasets yet. ${advice}`));
  const intro = 'A dataset is a group of recordings. The same one can serve many trials.';
  const content = admin ? h('div', { class: 'columns' }, list, newDatasetCard(signal)) : list;
  fill(root, page({ title: 'Datasets', intro }, content));
}

/** @param {AbortSignal} signal */
function newDatasetCard(signal) {
  const name = h('input', { required: true, autocomplete: 'off' });
  const submit = async () => {
    const { id } = await api('POST', '/datasets', { name: name.value.trim() });
    if (!signal.aborted) location.hash = `#/datasets/${id}`;
  };
  return card('New dataset', form('Create dataset', submit, field('Name', name)));
}
