// The parts of the new-trial form that shape the reading screen.
import { h } from '../lib/dom.js';
import { choices, field, select } from '../lib/forms.js';
import { hint } from '../lib/page.js';
import { LIMITABLE } from '../lib/display-limits.js';
import { MODES, ORDERS } from '../lib/trials.js';
import { CHOICES } from '../viewer/settings.js';

/** @import {DisplayLimits, Mode, Trial} from '../lib/types.js' */

/** Repeats, practice and order, each only where it applies.
 * @param {Trial} [trial] */
export function showingFields(trial) {
  const percent = Number(((trial?.repeat_fraction ?? 0) * 100).toFixed(6));
  const repeats = h('input', { type: 'number', min: 0, max: 100, step: 'any', value: percent });
  const practice = h('input', { type: 'number', min: 0, value: trial?.practice_items ?? 0 });
  const order = select(Object.entries(ORDERS));
  order.value = trial?.order ?? 'shuffled';
  const orderField = field('Order', order);
  const element = h(
    'div',
    { class: 'pair' },
    field('Repeats (%)', repeats, 'Items shown twice, to measure each scorer against themselves.'),
    field('Practice items', practice, 'So many of the items come first, and count for nothing.'),
    orderField,
  );
  return {
    element,
    /** @param {Mode} mode
     * @param {boolean} training */
    adapt(mode, training) {
      element.hidden = repeats.disabled = practice.disabled = training || MODES[mode].marks;
      orderField.hidden = training || mode !== 'classify';
    },
    values: () => ({
      repeat_fraction: element.hidden ? 0 : Number(repeats.value) / 100,
      practice_items: element.hidden ? 0 : Number(practice.value),
      order: orderField.hidden ? 'shuffled' : order.value,
    }),
  };
}

/** What a trial can ask with each class.
 * @param {Trial} [trial] */
export function questionFields(trial) {
  const { element, values } = choices('Also ask for', 'checkbox', [
    {
      value: 'confidence',
      label: 'Confidence',
      hint: 'From 1, a guess, to 5, certain.',
      checked: trial?.ask_confidence,
    },
    {
      value: 'criteria',
      label: 'The six IFCN criteria',
      hint: 'Which of them the event meets.',
      checked: trial?.ask_criteria,
    },
  ]);
  const criteria = element.querySelectorAll('label')[1];
  return {
    element,
    /** @param {Mode} mode */
    adapt(mode) {
      element.hidden = MODES[mode].marks;
      criteria.hidden = mode !== 'classify';
    },
    /** @param {Mode} mode */
    values: (mode) => ({
      ask_confidence: !MODES[mode].marks && values().includes('confidence'),
      ask_criteria: mode === 'classify' && values().includes('criteria'),
    }),
  };
}

/** Which settings scorers may choose from, and what is kept from them.
 * @param {Trial} [trial] */
export function displayFields(trial) {
  const settings = LIMITABLE.map(({ name, title, unit, text }) => {
    /** @type {unknown[]} */
    const stored = trial?.display_limits[name] ?? [];
    // A script may have set a value that the viewer's menus lack.
    const offered = [...new Set([...CHOICES[name], ...stored])];
    const options = offered.map((value, index) => ({
      value: index,
      label: text(value),
      checked: stored.includes(value),
    }));
    const group = choices(unit ? `${title} (${unit})` : title, 'checkbox', options);
    group.element.classList.add('compact');
    return { name, offered, ...group };
  });
  const withheld = choices('Keep from scorers', 'checkbox', [
    {
      value: 'split',
      label: 'The split view',
      checked: trial?.display_limits.split_view === false,
    },
    { value: 'age', label: 'Age and state', checked: trial?.hide_age_and_state },
  ]);
  const element = h(
    'div',
    { class: 'stack tight' },
    h('h3', {}, 'Fix or limit the display'),
    h(
      'div',
      { class: 'stack' },
      hint(
        'Tick one value to fix a setting, or several to offer only those. With none, it is free.',
      ),
      settings.map((setting) => setting.element),
      withheld.element,
    ),
  );
  function values() {
    const lists = settings
      .map(({ name, offered, values }) => [name, values().map((index) => offered[Number(index)])])
      .filter(([, list]) => list.length > 0);
    /** @type {DisplayLimits} */
    const limits = Object.fromEntries(lists);
    if (withheld.values().includes('split')) limits.split_view = false;
    return { display_limits: limits, hide_age_and_state: withheld.values().includes('age') };
  }
  return { element, values };
}
