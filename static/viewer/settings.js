// Display settings: the user's own, within what a trial allows.
import { recall, remember } from '../lib/preferences.js';
import { MONTAGES } from './montage-data.js';
import { ownMontages } from './own-montages.js';

/** @import {DisplayLimits} from '../lib/types.js' */
/** @import {Naming} from './names.js' */

/** @typedef {object} Settings
 * @property {string} montage
 * @property {number} sensitivity Microvolts a millimetre.
 * @property {number} ecgSensitivity
 * @property {number} seconds A page's length.
 * @property {number | null} speed Millimetres a second. Unless null, it decides `seconds`.
 * @property {number | null} lff
 * @property {number | null} hff
 * @property {number | null} notch
 * @property {Naming} naming
 * @property {boolean} sideColours
 * @property {number} pace Seconds that auto-paging stays on a page. */

/** @type {{[Name in keyof Settings]: Settings[Name][]}} */
export const CHOICES = {
  montage: MONTAGES.map(({ id }) => id),
  sensitivity: [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 500],
  ecgSensitivity: [10, 20, 30, 50, 100, 150, 200, 300, 500, 1000, 2000],
  seconds: [1, 2, 3, 5, 10, 15, 20, 30, 60],
  speed: [null, 120, 60, 30, 20, 15, 10],
  lff: [null, 0.1, 0.3, 0.5, 1, 1.6, 3, 5],
  hff: [null, 15, 30, 35, 50, 70, 100],
  notch: [null, 50, 60],
  naming: ['file', 'old', 'new'],
  sideColours: [false, true],
  pace: [0.25, 0.5, 1, 2, 3, 5, 10],
};

/** @type {Settings} */
const DEFAULTS = {
  montage: 'double_banana',
  sensitivity: 7,
  ecgSensitivity: 100,
  seconds: 10,
  speed: null,
  lff: 1,
  hff: 70,
  notch: null,
  naming: 'file',
  sideColours: false,
  pace: 1,
};

const NAMES = /** @type {(keyof Settings)[]} */ (Object.keys(DEFAULTS));

/** What is chosen within a trial's limits is kept apart from the user's own settings. */
const OWN_KEY = 'display';
const LIMITED_KEY = 'display-within-limits';

/** The next number up or down a list in ascending order, or the end of the list.
 * @param {number[]} ladder
 * @param {number} value
 * @param {number} direction 1 or -1. */
export const stepAlong = (ladder, value, direction) =>
  direction > 0
    ? (ladder.find((rung) => rung > value) ?? ladder[ladder.length - 1])
    : (ladder.filter((rung) => rung < value).at(-1) ?? ladder[0]);

/** The lists that a trial has set, in the menus' order.
 * @param {DisplayLimits} limits
 * @returns {Partial<Record<keyof Settings, any[]>>} */
function listsOf({ montage, sensitivity, seconds, lff, hff, notch }) {
  const numeric = Object.entries({ sensitivity, seconds, lff, hff, notch }).map(([name, list]) => [
    name,
    [...new Set(list)].sort((a, b) => (a ?? 0) - (b ?? 0)),
  ]);
  const lists = [
    ...numeric,
    ['montage', CHOICES.montage.filter((id) => montage?.includes(id))],
    ['speed', seconds?.length ? [null] : []],
  ];
  return Object.fromEntries(lists.filter(([, list]) => list.length > 0));
}

export class DisplaySettings {
  /** @type {Settings} */
  values = DEFAULTS;
  /** Those on offer: the built-in ones, then the user's. */
  montages = MONTAGES;
  #lists;

  /** @param {DisplayLimits & {hide_age_and_state?: boolean}} [limits] Only a preview has that
   *   member; else the server hides them. */
  constructor(limits = {}) {
    this.hidesAgeAndState = limits.hide_age_and_state === true;
    this.#lists = listsOf(limits);
    this.#load();
  }

  /** @param {keyof Settings} name */
  isLimited = (name) => name in this.#lists;

  /** @template {keyof Settings} Name
   * @param {Name} name
   * @returns {Settings[Name][]} */
  choices(name) {
    /** @type {any[]} */
    const free = name === 'montage' ? this.montages.map(({ id }) => id) : CHOICES[name];
    return this.#lists[name] ?? free;
  }

  /** A value that is not on offer is ignored. Choosing `seconds` ends a `speed`.
   * @param {Partial<Settings>} changes */
  change(changes) {
    const all = changes.seconds ? { speed: null, ...changes } : changes;
    this.#load();
    for (const name of NAMES) {
      const value = all[name];
      if (value === undefined || !this.choices(name).includes(value)) continue;
      const key = this.isLimited(name) ? LIMITED_KEY : OWN_KEY;
      remember(key, { ...recall(key), [name]: value });
    }
    this.#load();
  }

  #load() {
    const allowed = this.#lists.montage;
    this.montages = allowed
      ? MONTAGES.filter(({ id }) => allowed.includes(id))
      : [...MONTAGES, ...ownMontages()];
    const [own, limited] = [recall(OWN_KEY), recall(LIMITED_KEY)];
    const entries = NAMES.map((name) => {
      const choices = this.choices(name);
      const wishes = [this.isLimited(name) ? limited?.[name] : undefined, own?.[name]];
      return [name, [...wishes, DEFAULTS[name], ...choices].find((v) => choices.includes(v))];
    });
    this.values = Object.fromEntries(entries);
  }
}
