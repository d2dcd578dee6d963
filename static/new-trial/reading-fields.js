// The parts of the new-trial form that shape the reading screen.
import { h } from '../lib/dom.js';
import { choices } from '../lib/forms.js';
import { hint } from '../lib/page.js';
import { LIMITABLE } from '../lib/display-limits.js';
import { MODES } from '../lib/trials.js';
import { CHOICES } from '../viewer/settings.js';

/** @import {DisplayLimits, Mode} from '../lib/types.js' */

/** What a trial can ask with each class. */
export function questionFields() {
  const { element, values } = choices('Also ask for', 'checkbox', [
    { value: 'confidence', label: 'Confidence', hint: 'From 1, a guess, to 5, certain.' },
    { value: 'criteria', label: 'The six IFCN criteria', hint: 'Which of them the event meets.' },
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

/** Which settings scorers may choose from, and what is kept from them. */
export function displayFields() {
  const settings = LIMITABLE.map(({ name, title, unit, text }) => {
    const options = CHOICES[name].map((value, index) => ({ value: index, label: text(value) }));
    const group = choices(unit ? `${title} (${unit})` : title, 'checkbox', options);
    group.element.classList.add('compact');
    return { name, ...group };
  });
  const withheld = choices('Keep from scorers', 'checkbox', [
    { value: 'split', label: 'The split view' },
    { value: 'age', label: 'Age and state' },
  ]);
  const element = h(
    'details',
    {},
    h('summary', {}, 'Fix or limit the display'),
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
      .map(({ name, values }) => [name, values().map((index) => CHOICES[name][Number(index)])])
      .filter(([, list]) => list.length > 0);
    /** @type {DisplayLimits} */
    const limits = Object.fromEntries(lists);
    if (withheld.values().includes('split')) limits.split_view = false;
    return { display_limits: limits, hide_age_and_state: withheld.values().includes('age') };
  }
  return { element, values };
}
