// The form with a clustering's method, thresholds, scorers and datasets.
import { fill, h } from '../lib/dom.js';
import { field, select } from '../lib/forms.js';

/** @import {ClusterSettings} from '../lib/types.js' */
/** @import {Settings} from './types.js' */

/** @typedef {{id: number, name: string}[]} Named */

/** The published least correlation of each method. */
const DELTAS = { overlap: 0.35, padded: 0.75 };

/** @type {Settings} */
const DEFAULTS = {
  method: 'overlap',
  delta: DELTAS.overlap,
  omega: 0.5,
  polarity: 'signed',
  min_scorers: 2,
  scorer_ids: null,
  dataset_ids: null,
};

/** A slider and the field for typing the same number.
 * @param {string} label
 * @param {string} name
 * @param {HTMLInputElement} typed */
function threshold(label, name, typed) {
  const range = { type: 'range', min: 0, max: 1, step: 0.01, 'aria-label': name };
  const slider = h('input', { ...range, oninput: () => (typed.value = slider.value) });
  const element = field(`${label} (${name.toLowerCase()})`, typed);
  element.classList.add('threshold');
  typed.before(slider);
  const follow = () => {
    slider.disabled = typed.disabled;
    if (typed.validity.valid) slider.value = typed.value;
  };
  return { element, follow };
}

/** Check boxes that fold away. Its value is null while all are ticked.
 * @param {string} title
 * @param {Named} options */
function subset(title, options) {
  const boxes = options.map(({ id }) => h('input', { type: 'checkbox', value: id, checked: true }));
  const ticked = () => boxes.filter((box) => box.checked).map((box) => Number(box.value));
  const summary = h('summary');
  const labels = options.map(({ name }, i) => h('label', { class: 'row' }, boxes[i], name));
  const list = h('div', { class: 'cluster-ticks', role: 'group', 'aria-label': title }, labels);
  return {
    element: h('details', { hidden: options.length < 2 }, summary, list),
    follow: () => fill(summary, `${title}: ${ticked().length} of ${options.length}`),
    /** @param {number[] | null} ids */
    set(ids) {
      for (const box of boxes) box.checked = ids?.includes(Number(box.value)) ?? true;
    },
    get() {
      if (ticked().length === options.length) return null;
      if (ticked().length === 0) throw new Error(`${title}: tick at least one.`);
      return ticked();
    },
  };
}

/** @param {{scorers: Named, datasets: Named}} offered
 * @param {() => void} onEdit Called at every keystroke, valid or not. */
export function settingsForm(offered, onEdit) {
  const number = { type: 'number', required: true, step: 'any', max: 1 };
  const controls = {
    method: select([
      ['overlap', 'Overlap'],
      ['padded', 'Padded'],
    ]),
    polarity: select([
      ['signed', 'Signed'],
      ['absolute', 'Absolute'],
    ]),
    delta: h('input', { ...number, min: 0 }),
    omega: h('input', { ...number, min: 0 }),
    min_scorers: h('input', { ...number, min: 1, max: null, step: 1 }),
  };
  const scorers = subset('Scorers', offered.scorers);
  const datasets = subset('Datasets', offered.datasets);
  const parts = [
    threshold('Least correlation', 'Delta', controls.delta),
    threshold('Least overlap', 'Omega', controls.omega),
    scorers,
    datasets,
  ];
  const element = h(
    'fieldset',
    { class: 'cluster-settings' },
    field('Method', controls.method),
    field('Polarity', controls.polarity),
    field('Least scorers', controls.min_scorers),
    parts.map((part) => part.element),
  );
  element.ariaLabel = 'Settings';
  const method = () => /** @type {ClusterSettings['method']} */ (controls.method.value);
  function adapt() {
    controls.omega.disabled = method() !== 'overlap';
    for (const part of parts) part.follow();
  }

  element.addEventListener('input', ({ target }) => {
    if (target === controls.method) controls.delta.value = String(DELTAS[method()]);
    adapt();
    onEdit();
  });

  /** @param {Settings} settings */
  function set(settings) {
    for (const [name, control] of Object.entries(controls)) {
      control.value = String(settings[/** @type {keyof ClusterSettings} */ (name)]);
    }
    scorers.set(settings.scorer_ids);
    datasets.set(settings.dataset_ids);
    adapt();
  }

  /** Throws if a field holds what it may not.
   * @returns {Settings} */
  function get() {
    for (const { validationMessage, labels } of Object.values(controls)) {
      if (validationMessage) throw new Error(`${labels?.[0].textContent}: ${validationMessage}`);
    }
    return {
      method: method(),
      polarity: /** @type {ClusterSettings['polarity']} */ (controls.polarity.value),
      delta: Number(controls.delta.value),
      omega: method() !== 'overlap' ? DEFAULTS.omega : Number(controls.omega.value),
      min_scorers: Number(controls.min_scorers.value),
      scorer_ids: scorers.get(),
      dataset_ids: datasets.get(),
    };
  }

  set(DEFAULTS);
  return { element, get, set };
}
