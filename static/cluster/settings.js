// The form with a clustering's method and thresholds.
import { h } from '../lib/dom.js';
import { field, select } from '../lib/forms.js';

/** @import {ClusterSettings} from '../lib/types.js' */

/** The published least correlation of each method. */
const DELTAS = { overlap: 0.35, padded: 0.75 };

/** @type {ClusterSettings} */
const DEFAULTS = {
  method: 'overlap',
  delta: DELTAS.overlap,
  omega: 0.5,
  polarity: 'signed',
  min_scorers: 2,
};

/** @param {boolean} editable
 * @param {() => void} onEdit Called at every keystroke, valid or not. */
export function settingsForm(editable, onEdit) {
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
    delta: h('input', { ...number, min: -1 }),
    omega: h('input', { ...number, min: 0 }),
    min_scorers: h('input', { ...number, min: 1, max: null, step: 1 }),
  };
  const fields = {
    method: field('Method', controls.method),
    polarity: field('Polarity', controls.polarity),
    delta: field('Least correlation', controls.delta),
    omega: field('Least overlap', controls.omega),
    min_scorers: field('Least scorers', controls.min_scorers),
  };
  const element = h('fieldset', { class: 'cluster-settings', disabled: !editable });
  element.append(...Object.values(fields));
  element.ariaLabel = 'Settings';
  const method = () => /** @type {ClusterSettings['method']} */ (controls.method.value);
  const adapt = () => (controls.omega.disabled = method() !== 'overlap');

  element.addEventListener('input', ({ target }) => {
    if (target === controls.method) controls.delta.value = String(DELTAS[method()]);
    adapt();
    onEdit();
  });

  /** @param {ClusterSettings} settings */
  function set(settings) {
    for (const [name, control] of Object.entries(controls)) {
      control.value = String(settings[/** @type {keyof ClusterSettings} */ (name)]);
    }
    adapt();
  }

  /** Throws if a field holds what it may not.
   * @returns {ClusterSettings} */
  function get() {
    for (const { validationMessage, labels } of Object.values(controls)) {
      if (validationMessage) throw new Error(`${labels?.[0].textContent}: ${validationMessage}`);
    }
    return {
      method: method(),
      polarity: /** @type {ClusterSettings['polarity']} */ (controls.polarity.value),
      delta: Number(controls.delta.value),
      omega: controls.omega.disabled ? DEFAULTS.omega : Number(controls.omega.value),
      min_scorers: Number(controls.min_scorers.value),
    };
  }

  set(DEFAULTS);
  return { element, get, set };
}
