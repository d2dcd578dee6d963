// A form in steps, each of which can be gone to at any time.
import { h } from '../lib/dom.js';
import { outcome } from '../lib/forms.js';

/** @import {Child} from '../lib/dom.js' */

/** `values` throws, saying what is missing.
 * @typedef {{title: string, content: (Child | Child[])[], values: () => object}} Step */

/** @param {Step[]} steps
 * @param {{action: string, atAnyStep: boolean, submit: (values: object) => Promise<void>}} ending */
export function wizard(steps, { action, atAnyStep, submit }) {
  const result = outcome();
  let current = 0;
  const panels = steps.map(({ title, content }) =>
    h(
      'section',
      { class: 'stack', 'aria-label': title },
      h('h2', { tabindex: -1 }, title),
      ...content,
    ),
  );
  const tabs = steps.map(({ title }, i) =>
    h('button', { type: 'button', onclick: () => visit(i) }, `${i + 1}. ${title}`),
  );
  const back = h('button', { type: 'button', onclick: () => visit(current - 1) }, 'Back');
  const next = h(
    'button',
    { type: 'button', class: !atAnyStep && 'primary', onclick: advance },
    'Next',
  );
  const finish = h('button', { class: 'primary' }, action);

  /** @param {number} index */
  function show(index) {
    current = index;
    panels.forEach((panel, i) => (panel.hidden = i !== index));
    tabs.forEach((tab, i) => (tab.ariaCurrent = i === index ? 'step' : null));
    back.hidden = index === 0;
    next.hidden = index === steps.length - 1;
    finish.hidden = !atAnyStep && !next.hidden;
  }

  /** @param {number} index */
  function visit(index) {
    result.element.replaceChildren();
    show(index);
    panels[index].querySelector('h2')?.focus();
  }

  /** Goes to the step if something in it is wrong.
   * @param {number} index */
  function valuesOf(index) {
    /** @type {HTMLInputElement | null} */
    const wrong = panels[index].querySelector('input:invalid');
    try {
      if (wrong) throw new Error(`${wrong.labels?.[0].textContent}: ${wrong.validationMessage}`);
      return steps[index].values();
    } catch (error) {
      show(index);
      wrong?.focus();
      throw error;
    }
  }

  function advance() {
    return result.run(async () => {
      valuesOf(current);
      visit(current + 1);
    });
  }

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    if (finish.hidden) return advance();
    return result.run(
      async () => submit(Object.assign({}, ...steps.map((_, i) => valuesOf(i)))),
      finish,
    );
  }

  show(0);
  return h(
    'form',
    { class: 'card stack', novalidate: true, onsubmit },
    h('div', { class: 'wizard-steps', role: 'group', 'aria-label': 'Steps' }, tabs),
    panels,
    result.element,
    h('div', { class: 'row end' }, back, next, finish),
  );
}
