// The display settings, always in view, and what a reader should know about the recording.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ask } from './dialogs.js';
import { ageText } from './format.js';
import { keyCap } from './keys.js';
import { MONTAGES } from './montage-data.js';
import { CHOICES } from './settings.js';

/** @import {Recording} from '../lib/types.js' */
/** @import {Settings} from './settings.js' */

/** @param {number | null} value */
const hertz = (value) => (value === null ? 'Off' : `${value} Hz`);

/** @type {[keyof Settings, string, (value: any) => string | undefined][]} */
const CONTROLS = [
  ['montage', 'Montage', (id) => MONTAGES.find((montage) => montage.id === id)?.title],
  ['sensitivity', 'Sensitivity', (value) => `${value} µV/mm`],
  ['lff', 'LFF', hertz],
  ['hff', 'HFF', hertz],
  ['notch', 'Notch', hertz],
  ['seconds', 'Page', (value) => `${value} s`],
  ['ecgSensitivity', 'ECG', (value) => `${value} µV/mm`],
];

/** A labelled menu that gives the keys back to the page once the pointer has chosen.
 * @param {string} label
 * @param {(string | undefined)[]} options
 * @param {(index: number) => void} choose */
export function menu(label, options, choose) {
  let byPointer = false;
  const select = h(
    'select',
    {
      'aria-label': label,
      onpointerdown: () => (byPointer = true),
      onkeydown: () => (byPointer = false),
      onchange: () => {
        if (byPointer) select.blur();
        choose(select.selectedIndex);
      },
    },
    options.map((text) => h('option', {}, text)),
  );
  return { select, element: h('label', { class: 'viewer-menu' }, h('span', {}, label), select) };
}

export class Toolbar {
  #facts = h('span', { class: 'viewer-facts' });

  /** @param {{change: (settings: Partial<Settings>) => void, help: () => void}} actions
   * @param {HTMLElement} tools The toolbox's buttons.
   * @param {AbortSignal} signal */
  constructor({ change, help }, tools, signal) {
    this.signal = signal;
    this.menus = CONTROLS.map(([name, label, text]) => ({
      name,
      ...menu(label, CHOICES[name].map(text), (i) => change({ [name]: CHOICES[name][i] })),
    }));
    this.element = h(
      'div',
      { class: 'viewer-toolbar' },
      this.menus.map(({ element }) => element),
      tools,
      this.#facts,
      h('button', { type: 'button', onclick: help }, 'Keys', keyCap('?')),
    );
  }

  /** @param {Settings} settings
   * @param {{hasEcg: boolean}} state */
  showSettings(settings, { hasEcg }) {
    for (const { name, select, element } of this.menus) {
      select.selectedIndex = CHOICES[name].findIndex((choice) => choice === settings[name]);
      element.hidden = name === 'ecgSensitivity' && !hasEcg;
    }
  }

  /** @param {Recording | null} recording */
  showRecording(recording) {
    if (!recording) return fill(this.#facts);
    const { age_months: age, state, simulated, warnings } = recording;
    const showWarnings = () => {
      const list = h(
        'ul',
        {},
        warnings.map((warning) => h('li', {}, warning)),
      );
      ask('Warnings about this recording', [list], this.signal);
    };
    fill(
      this.#facts,
      [age !== null && ageText(age), state].filter(Boolean).join(', '),
      simulated && h('span', { class: 'badge simulated' }, 'Simulated'),
      warnings.length > 0 &&
        h(
          'button',
          { type: 'button', class: 'viewer-warnings', onclick: showWarnings },
          count(warnings.length, 'warning'),
        ),
    );
  }
}
