// The reading screens' modal dialogs.
import { h, showDialog } from '../lib/dom.js';
import { clamp } from './spans.js';

/** @import {Child} from '../lib/dom.js' */

/** Resolves to the label of the button pressed, or to '' when dismissed. The first has the focus.
 * @param {string} title
 * @param {Child[]} content
 * @param {AbortSignal} signal Dismisses it.
 * @param {string[]} [buttons]
 * @returns {Promise<string>} */
export function ask(title, content, signal, buttons = ['Close']) {
  const choices = buttons.map((label, i) => {
    const onclick = () => dialog.close(label);
    return h(
      'button',
      { type: 'button', class: i === 0 && 'primary', autofocus: i === 0, onclick },
      label,
    );
  });
  const dialog = h(
    'dialog',
    { class: 'reading-dialog', 'aria-label': title },
    h('h2', {}, title),
    content,
    h('footer', {}, choices),
  );
  return showDialog(dialog, signal);
}

/** A small panel by a control, which leaves the traces in view. A click outside closes it.
 * @param {string} title
 * @param {Element} anchor
 * @param {(close: () => void) => Child[]} content
 * @param {AbortSignal} signal */
export function popUp(title, anchor, content, signal) {
  const close = () => dialog.close();
  const dialog = h(
    'dialog',
    {
      class: 'viewer-pop-up',
      'aria-label': title,
      onclick: (/** @type {Event} */ event) => event.target === dialog && close(),
    },
    h('div', {}, content(close)),
  );
  const closed = showDialog(dialog, signal);
  const { left, top, bottom } = anchor.getBoundingClientRect();
  const { width, height } = dialog.getBoundingClientRect();
  dialog.style.left = `${clamp(left, 4, innerWidth - width - 4)}px`;
  dialog.style.top = `${bottom + height + 8 < innerHeight ? bottom + 4 : Math.max(4, top - height - 4)}px`;
  return closed;
}
