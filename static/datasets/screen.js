// All datasets, and starting a new one.
import { matcher } from '../dataset/listing.js';
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { duration } from '../lib/format.js';
import { field, form, select } from '../lib/forms.js';
import { card, empty, page, simulatedBadge, table } from '../lib/page.js';

/** @import {Dataset, ScreenContext} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, signal }) {
  const admin = user.role === 'admin';
  /** @type {Dataset[]} */
  const datasets = await listAll('/datasets', { signal });
  const advice = admin ? 'Create one, then upload to it.' : 'An administrator can create one.';
  const list = card(
    'All datasets',
    datasets.length ? datasetList(datasets) : empty(`No datasets yet. ${advice}`),
  );
  const intro = 'A dataset is a group of recordings. The same one can serve many trials.';
  const content = admin ? h('div', { class: 'columns' }, list, newDatasetCard(signal)) : list;
  fill(root, page({ title: 'Datasets', intro }, content));
}

/** @type {Record<string, (a: Dataset, b: Dataset) => number>} */
const ORDERS = {
  Name: (a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }),
  Newest: (a, b) => b.id - a.id,
  Recordings: (a, b) => b.recordings - a.recordings,
  Length: (a, b) => b.duration - a.duration,
};

/** @param {Dataset[]} datasets */
function datasetList(datasets) {
  const list = h('div');
  const search = h('input', {
    type: 'search',
    class: 'grow',
    placeholder: 'Search',
    'aria-label': 'Search datasets',
    oninput: draw,
  });
  const order = select(
    Object.keys(ORDERS).map((name) => [name, name]),
    { onchange: draw },
  );
  const link = (/** @type {Dataset} */ { id, name, simulated }) => [
    h('a', { href: `#/datasets/${id}` }, name),
    ' ',
    simulatedBadge(simulated),
  ];
  function draw() {
    const matches = matcher(search.value);
    const found = datasets.filter(({ name }) => matches(name)).sort(ORDERS[order.value]);
    const rows = table('Datasets', found, [
      { title: 'Name', cell: link },
      { title: 'Recordings', right: true, cell: (dataset) => dataset.recordings },
      { title: 'Length', right: true, cell: (dataset) => duration(dataset.duration) },
    ]);
    fill(list, found.length ? rows : empty('No dataset matches this search.'));
  }
  draw();
  return [h('div', { class: 'row' }, search, h('label', { class: 'row' }, 'Sort by', order)), list];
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
