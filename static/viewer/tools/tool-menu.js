// One toolbar button that opens the list of tools.
import { h } from '../../lib/dom.js';
import { popUp } from '../dialogs.js';
import { keyCap } from '../keys.js';

/** @typedef {object} ToolEntry
 * @property {string} title
 * @property {string} key
 * @property {string} help
 * @property {() => void} run
 * @property {() => boolean} isOn */

/** @param {ToolEntry[]} entries
 * @param {() => void} close */
function toolList(entries, close) {
  const buttons = entries.map(({ title, key, help, run, isOn }) => {
    const onclick = () => {
      close();
      run();
    };
    const attributes = { type: 'button', title: help, 'aria-pressed': String(isOn()), onclick };
    return h('button', attributes, title, keyCap(key));
  });
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const named = buttons[entries.findIndex(({ key }) => key === event.key)];
    if (step || named) event.preventDefault();
    if (!step) return named?.click();
    const next = buttons.findIndex((button) => button === event.target) + step;
    buttons.at(next % buttons.length)?.focus();
  };
  return h('div', { class: 'tool-list', onkeydown }, buttons);
}

/** @param {ToolEntry[]} entries
 * @param {AbortSignal} signal */
export function toolButton(entries, signal) {
  const onclick = () => popUp('Tools', button, (close) => [toolList(entries, close)], signal);
  /** @type {HTMLElement} */
  const button = h('button', { type: 'button', 'aria-haspopup': 'dialog', onclick }, 'Tools');
  return button;
}
