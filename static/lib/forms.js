// Forms and buttons that talk to the server, and say how it went.
import { ApiError } from './api.js';
import { fill, h, showDialog } from './dom.js';

/** @import {Child} from './dom.js' */

let fieldCount = 0;

/** A labelled control.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Child | Child[]} [hint] */
export function field(label, control, hint) {
  control.id = `field-${++fieldCount}`;
  const hintId = `${control.id}-hint`;
  if (hint) control.setAttribute('aria-describedby', hintId);
  return h(
    'div',
    { class: 'field' },
    h('label', { for: control.id }, label),
    control,
    hint && h('span', { class: 'hint', id: hintId }, hint),
  );
}

/** @param {[value: string | number, text: string][]} options
 * @param {Record<string, any>} [attributes] */
export function select(options, attributes) {
  const entries = options.map(([value, text]) => h('option', { value }, text));
  return h('select', attributes, entries);
}

/** @typedef {{value: string | number, label: Child | Child[], hint?: string, checked?: boolean}} Choice */

/** A group of radio buttons or check boxes.
 * @param {string} legend
 * @param {'radio' | 'checkbox'} type
 * @param {Choice[]} options
 * @param {Child | Child[]} [note] */
export function choices(legend, type, options, note) {
  const name = `field-${++fieldCount}`;
  const labels = options.map(({ value, label, hint, checked }) =>
    h(
      'label',
      { class: 'choice' },
      h('input', { type, name, value, checked }),
      h('span', {}, label, hint && h('span', { class: 'hint' }, hint)),
    ),
  );
  const element = h(
    'fieldset',
    { class: 'choices stack tight' },
    h('legend', {}, legend),
    h('div', { class: 'options' }, labels),
    note && h('p', { class: 'hint' }, note),
  );
  const inputs = [...element.querySelectorAll('input')];
  return { element, values: () => inputs.filter((i) => i.checked).map((i) => i.value) };
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export function errorNotice(error) {
  // Blinding is the study working as it should, not a fault.
  const blinded = error instanceof ApiError && error.code === 'blinded';
  return h('p', { class: blinded ? 'notice' : 'notice error', role: 'alert' }, messageOf(error));
}

/** @typedef {() => Promise<Child | Child[] | void>} Task Resolves with what to tell the user. */

/** A place for the results of actions. `run` does one task at a time, so a double click does
 * nothing twice. */
export function outcome() {
  const element = h('div', { class: 'outcome', role: 'status' });
  let busy = false;
  /** @param {Task} task
   * @param {HTMLElement} [button] Shown as busy meanwhile. */
  async function run(task, button) {
    if (busy) return;
    busy = true;
    // Unlike `disabled`, this keeps the keyboard's focus.
    button?.setAttribute('aria-disabled', 'true');
    fill(element);
    try {
      const message = await task();
      if (message) fill(element, h('p', { class: 'notice ok' }, message));
    } catch (error) {
      fill(element, errorNotice(error));
    }
    busy = false;
    button?.removeAttribute('aria-disabled');
    if (element.hasChildNodes()) element.scrollIntoView({ block: 'nearest' });
  }
  /** @param {string} text
   * @param {Task} task
   * @param {Record<string, any>} [attributes] */
  function button(text, task, attributes) {
    const made = h('button', { type: 'button', ...attributes }, text);
    made.addEventListener('click', () => run(task, made));
    return made;
  }
  return { element, run, button };
}

/** @param {string} action The submit button's text.
 * @param {Task} submit
 * @param {...(Child | Child[])} fields */
export function form(action, submit, ...fields) {
  const result = outcome();
  const button = h('button', { class: 'primary' }, action);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    result.run(submit, button);
  };
  const footer = h('div', { class: 'row' }, button);
  return h('form', { class: 'stack', onsubmit }, ...fields, footer, result.element);
}

/** Opens a dialog with a title and a way out. `closed` resolves to what `close` was given, or ''.
 * @param {{title: string, wide?: boolean, signal?: AbortSignal}} options
 * @param {...(Child | Child[])} content */
export function modal({ title, wide, signal }, ...content) {
  const close = (value = '') => element.close(value);
  const dismiss = { type: 'button', class: 'quiet', 'aria-label': 'Close', onclick: () => close() };
  const element = h(
    'dialog',
    { class: wide ? 'modal wide' : 'modal', 'aria-label': title },
    h('div', { class: 'stack' }, h('h2', {}, title), ...content),
    h('button', dismiss, '✕'),
  );
  return { element, close, closed: showDialog(element, signal) };
}

/** Asks before a step that is hard to take back. Leaving the screen counts as no.
 * @param {{title: string, text: string, action: string}} question
 * @param {AbortSignal} [signal] */
export async function confirmed({ title, text, action }, signal) {
  const buttons = h(
    'div',
    { class: 'row end' },
    h('button', { onclick: () => close() }, 'Cancel'),
    h('button', { class: 'primary', onclick: () => close('yes') }, action),
  );
  const { close, closed } = modal({ title, signal }, h('p', {}, text), buttons);
  return (await closed) === 'yes';
}
