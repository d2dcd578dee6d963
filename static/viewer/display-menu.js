// The Display menu: the settings and actions that are needed too seldom for the toolbar.
import { h } from '../lib/dom.js';
import { popUp } from './dialogs.js';
import { keyCap } from './keys.js';
import { printPage, savePage } from './picture.js';
import { CHOICES } from './settings.js';
import { perMillimetre } from './wording.js';

/** @import {Viewer} from './viewer.js' */

const NAMINGS = { file: 'As in the file', old: 'Old: T3 T4 T5 T6', new: 'New: T7 T8 P7 P8' };

/** @template Value
 * @param {string} label
 * @param {Value[]} values
 * @param {Value} chosen
 * @param {(value: Value) => string} text
 * @param {(value: Value) => void} choose */
export function field(label, values, chosen, text, choose) {
  const select = h(
    'select',
    { 'aria-label': label, onchange: () => choose(values[select.selectedIndex]) },
    values.map((value) => h('option', { selected: value === chosen }, text(value))),
  );
  return h('label', {}, label, select);
}

/** A button that closes its panel, and then acts.
 * @param {() => void} close
 * @param {[string, () => unknown, string?]} action Its label, what it does, and its key. */
export const closingButton = (close, [label, run, key]) =>
  h('button', { type: 'button', onclick: () => (close(), run()) }, label, key && keyCap(key));

/** @param {Viewer} viewer
 * @param {Element} anchor
 * @param {AbortSignal} signal */
export function showDisplayMenu(viewer, anchor, signal) {
  const { naming, sideColours, pace, ecgSensitivity } = viewer.settings;
  const onchange = () => viewer.change({ sideColours: !viewer.settings.sideColours });
  /** @param {() => void} close */
  const content = (close) => [
    field('ECG', CHOICES.ecgSensitivity, ecgSensitivity, perMillimetre, (value) =>
      viewer.change({ ecgSensitivity: value }),
    ),
    field(
      'Electrode names',
      CHOICES.naming,
      naming,
      (value) => NAMINGS[value],
      (value) => viewer.change({ naming: value }),
    ),
    field(
      'Auto-paging',
      CHOICES.pace,
      pace,
      (value) => `A page every ${value} s`,
      (value) => viewer.change({ pace: value }),
    ),
    h(
      'label',
      {},
      'Left blue, right red',
      h('input', { type: 'checkbox', checked: sideColours, onchange }),
    ),
    viewer.allowed.isLimited('montage')
      ? h('p', { class: 'muted' }, 'This trial sets the montages, so your own are not on offer.')
      : closingButton(close, ['Your montages…', () => viewer.editMontages()]),
    closingButton(close, ['Reset single channels', () => viewer.rowControls.reset(), '\\']),
    closingButton(close, ['Calibrate the screen…', () => viewer.calibrate()]),
    closingButton(close, ['Save the page as PNG', () => savePage(viewer), 'Ctrl+s']),
    closingButton(close, ['Print the page', () => printPage(viewer), 'Ctrl+p']),
  ];
  return popUp('Display', anchor, content, signal);
}
