// The form for a new trial. `?dataset=ID`, or `?trial=ID&clustering=ID`, fills it in.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { choices, field, form, select } from '../lib/forms.js';
import { page, simulatedBadge } from '../lib/page.js';
import { ROLES } from '../lib/roles.js';
import { MODES, ORDERS } from '../lib/trials.js';
import { clusteringPicker } from './clustering-picker.js';
import { displayFields, questionFields } from './reading-fields.js';

/** @import {Dataset, Mode, ScreenContext, Trial, User} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { query, signal }) {
  const [allDatasets, users, trials] = await Promise.all(
    ['/datasets', '/users', '/trials'].map((path) => listAll(path, { signal })),
  );
  /** @type {Trial | undefined} */
  const source = trials.find(({ id }) => id === Number(query.get('trial')));
  const value = source && `${source.name}: classification`;
  const name = h('input', { required: true, autocomplete: 'off', value });
  const modes = modeChoices(source ? 'classify' : 'annotate');
  const datasets = datasetChoices(allDatasets, Number(query.get('dataset')));
  const clustering = clusteringPicker(trials, source, query.get('clustering'), signal);
  const scorers = scorerChoices(users, source);
  const showing = showingFields();
  const questions = questionFields();
  const display = displayFields();
  const instructions = h('textarea', { rows: 3 });
  const mode = () => /** @type {Mode} */ (modes.values()[0]);

  async function adapt() {
    datasets.element.hidden = mode() === 'classify';
    showing.adapt(mode());
    questions.adapt(mode());
    await clustering.setShown(mode() === 'classify');
  }

  function material() {
    if (mode() === 'classify') return { clustering_id: clustering.value() };
    if (datasets.values().length === 0) throw new Error('Choose at least one dataset.');
    return { dataset_ids: datasets.values().map(Number) };
  }

  async function submit() {
    const { id } = await api('POST', '/trials', {
      name: name.value.trim(),
      mode: mode(),
      ...material(),
      ...showing.values(mode()),
      ...questions.values(mode()),
      ...display.values(),
      scorer_ids: scorers.values().map(Number),
      instructions: instructions.value.trim(),
    });
    if (!signal.aborted) location.hash = `#/trials/${id}`;
  }

  modes.element.addEventListener('change', adapt);
  await adapt();
  const fields = form(
    'Create draft',
    submit,
    field('Name', name, 'Scorers see it, so it should not give the answers away.'),
    modes.element,
    datasets.element,
    clustering.element,
    scorers.element,
    showing.elements,
    questions.element,
    field('Instructions', instructions, 'Optional. Every scorer sees them.'),
    display.element,
  );
  const intro = 'A trial starts as a draft. Scorers see nothing of it until you open it.';
  fill(
    root,
    page(
      { title: 'New trial', parent: ['#/trials', 'Trials'], intro, narrow: true },
      h('div', { class: 'card' }, fields),
    ),
  );
}

/** @param {Mode} initial */
function modeChoices(initial) {
  const options = Object.entries(MODES).map(([value, { name, task }]) => ({
    value,
    label: name,
    hint: task,
    checked: value === initial,
  }));
  return choices('Task', 'radio', options);
}

/** @param {Dataset[]} datasets
 * @param {number} chosen */
function datasetChoices(datasets, chosen) {
  const options = datasets.map(({ id, name, simulated, recordings, duration: seconds }) => ({
    value: id,
    label: [name, ' ', simulatedBadge(simulated)],
    hint: `${count(recordings, 'recording')}, ${duration(seconds)}`,
    checked: id === chosen || datasets.length === 1,
  }));
  const none = ['None yet. ', h('a', { href: '#/datasets' }, 'Upload recordings first'), '.'];
  return choices('Datasets', 'checkbox', options, datasets.length === 0 && none);
}

/** @param {User[]} users
 * @param {Trial} [source] Its scorers start out chosen. */
function scorerChoices(users, source) {
  const options = users
    .filter(({ role }) => role !== 'worker')
    .map(({ id, username, role }) => ({
      value: id,
      label: role === 'scorer' ? username : `${username} (${ROLES[role].name.toLowerCase()})`,
      checked: source?.scorers?.some((scorer) => scorer.id === id),
    }));
  const note =
    'You can add more later, or choose none and import marks. An administrator or analyst who scores sees no results until they have finished.';
  return choices('Scorers', 'checkbox', options, note);
}

/** Classes, repeats, order and practice, each only in the modes that use it. */
function showingFields() {
  const classes = h('textarea', { rows: 4 }, 'artifact\nnormal\nepileptiform');
  const repeats = h('input', { type: 'number', min: 0, max: 100, step: 'any', value: 0 });
  const practice = h('input', { type: 'number', min: 0, value: 0 });
  const order = select(Object.entries(ORDERS));
  const elements = [
    field('Classes', classes, 'One a line, from 2 to 20. Each gets a key and a colour.'),
    field('Repeats (%)', repeats, 'Items shown twice, to measure each scorer against themselves.'),
    field('Order', order),
    field('Practice items', practice, 'So many of the items come first, and count for nothing.'),
  ];
  /** @param {Mode} mode */
  function adapt(mode) {
    elements[0].hidden = !MODES[mode].classes;
    elements[1].hidden = repeats.disabled = MODES[mode].marks;
    elements[2].hidden = mode !== 'classify';
    elements[3].hidden = practice.disabled = MODES[mode].marks;
  }
  /** @param {Mode} mode */
  function values(mode) {
    const lines = classes.value.split('\n').map((line) => line.trim());
    return {
      classes: MODES[mode].classes ? lines.filter(Boolean) : undefined,
      repeat_fraction: MODES[mode].marks ? undefined : Number(repeats.value) / 100,
      practice_items: MODES[mode].marks ? undefined : Number(practice.value),
      order: mode === 'classify' ? order.value : undefined,
    };
  }
  return { elements, adapt, values };
}
