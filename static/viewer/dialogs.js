// The reading screens' modal dialogs.
import { h } from '../lib/dom.js';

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
  const dismiss = () => dialog.close('');
  signal.addEventListener('abort', dismiss);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      signal.removeEventListener('abort', dismiss);
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}
