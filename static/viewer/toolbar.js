// The display settings, always in view, and what a reader should know about the recording.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ask } from './dialogs.js';
import { ageText } from './format.js';
import { MONTAGES } from './montage-data.js';
import { FILTERS, hertz, perMillimetre } from './wording.js';

/** @import {Recording} from '../lib/types.js' */
/** @import {DisplaySettings, Settings} from './settings.js' */

/** @typedef {{text: string, change: Partial<Settings>}} Option */

/** @type {[keyof Settings, string][]} */
const CONTROLS = [
  ['montage', 'Montage'],
  ['sensitivity', 'Sensitivity'],
  ...FILTERS,
  ['seconds', 'Page'],
];

/** @param {keyof Settings} name
 * @param {any} value
 * @param {DisplaySettings} allowed
 * @returns {Option} */
function optionOf(name, value, allowed) {
  const change = { [name]: value };
  if (name === 'montage') {
    const montage = [...allowed.montages, ...MONTAGES].find(({ id }) => id === value);
    return { text: montage?.title ?? '', change };
  }
  if (name === 'seconds') return { text: `${value} s`, change };
  if (name === 'speed') return { text: `${value} mm/s`, change };
  const isFilter = FILTERS.some(([filter]) => filter === name);
  return { text: isFilter ? hertz(value) : perMillimetre(value), change };
}

/** What a menu offers, and which of that is in force: added, if it is not otherwise on offer.
 * @param {keyof Settings} name
 * @param {Settings} settings
 * @param {DisplaySettings} allowed */
function optionsOf(name, settings, allowed) {
  /** @type {[keyof Settings, unknown][]} */
  const values = allowed.choices(name).map((value) => [name, value]);
  if (name === 'seconds') {
    for (const speed of allowed.choices('speed')) if (speed) values.push(['speed', speed]);
  }
  const inForce = name === 'seconds' && settings.speed ? 'speed' : name;
  let chosen = values.findIndex(([key, value]) => key === inForce && value === settings[key]);
  if (chosen < 0) chosen = values.push([inForce, settings[inForce]]) - 1;
  return { options: values.map(([key, value]) => optionOf(key, value, allowed)), chosen };
}

/** @param {HTMLElement} control
 * @param {KeyboardEvent} event */
function passToPage(control, event) {
  event.preventDefault();
  control.blur();
  document.body.dispatchEvent(new KeyboardEvent('keydown', event));
}

/** A labelled menu that gives the keys back to the page once the pointer has chosen, or has not.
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
      // While its list is open, keys go to the list and not here.
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        if (byPointer && /^(Arrow(Up|Down)| )$/.test(event.key)) passToPage(select, event);
        byPointer &&= event.key !== 'Tab';
      },
      onblur: () => (byPointer = false),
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
  #allowed;
  #menus;

  /** @param {{change: (settings: Partial<Settings>) => void, more: (anchor: Element) => void,
   *   help: () => void}} actions
   * @param {DisplaySettings} allowed
   * @param {HTMLElement} tools The toolbox's buttons.
   * @param {AbortSignal} signal */
  constructor({ change, more, help }, allowed, tools, signal) {
    this.signal = signal;
    this.#allowed = allowed;
    this.#menus = CONTROLS.map(([name, label]) => {
      /** @type {Option[]} */
      const options = [];
      const { select, element } = menu(label, [], (index) => change(options[index].change));
      element.dataset.setting = name;
      if (allowed.isLimited(name)) {
        element.classList.add('limited');
        element.title = select.title = 'This trial limits it, so that all its scorers read alike.';
      }
      return { name, options, select, element };
    });
    const onclick = () => more(button);
    const button = h('button', { type: 'button', 'aria-haspopup': 'dialog', onclick }, 'Display');
    this.element = h(
      'div',
      { class: 'viewer-toolbar' },
      this.#menus.map(({ element }) => element),
      button,
      tools,
      this.#facts,
      h('button', { type: 'button', 'aria-label': 'Keys', title: 'Keys', onclick: help }, '?'),
    );
  }

  /** Touches the page only where something has changed.
   * @param {Settings} settings With the id of the montage shown. */
  showSettings(settings) {
    for (const { name, options: listed, select } of this.#menus) {
      const { options, chosen } = optionsOf(name, settings, this.#allowed);
      if (JSON.stringify(options) !== JSON.stringify(listed)) {
        listed.splice(0, Infinity, ...options);
        fill(
          select,
          options.map(({ text }) => h('option', {}, text)),
        );
        select.disabled = options.length === 1;
      }
      if (select.selectedIndex !== chosen) select.selectedIndex = chosen;
    }
  }

  /** What the trial has limited, as a sentence; '' for nothing. */
  get limitsText() {
    const limited = CONTROLS.filter(([name]) => this.#allowed.isLimited(name));
    const names = limited.map(([, label]) => label).join(', ');
    return names && `So that all its scorers read alike, this trial limits: ${names}.`;
  }

  /** @param {Recording | null} recording */
  showRecording(recording) {
    if (!recording) return fill(this.#facts);
    const { simulated, warnings } = recording;
    const { age_months: age, state } = this.#allowed.hidesAgeAndState
      ? { age_months: null, state: null }
      : recording;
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
