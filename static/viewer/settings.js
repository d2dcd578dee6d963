// Display settings.
import { recall } from '../lib/preferences.js';
import { MONTAGES } from './montage-data.js';

/** @typedef {object} Settings
 * @property {string} montage
 * @property {number} sensitivity Microvolts a millimetre.
 * @property {number} ecgSensitivity
 * @property {number} seconds A page's length.
 * @property {number | null} lff
 * @property {number | null} hff
 * @property {number | null} notch */

/** @type {{[Name in keyof Settings]: Settings[Name][]}} */
export const CHOICES = {
  montage: MONTAGES.map(({ id }) => id),
  sensitivity: [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 500],
  ecgSensitivity: [10, 20, 30, 50, 100, 150, 200, 300, 500, 1000, 2000],
  seconds: [1, 2, 3, 5, 10, 15, 20, 30, 60],
  lff: [null, 0.1, 0.3, 0.5, 1, 1.6, 3, 5],
  hff: [null, 15, 30, 35, 50, 70, 100],
  notch: [null, 50, 60],
};

/** @type {Settings} */
const DEFAULTS = {
  montage: 'double_banana',
  sensitivity: 7,
  ecgSensitivity: 100,
  seconds: 10,
  lff: 1,
  hff: 70,
  notch: null,
};

/** @returns {Settings} */
export function loadSettings() {
  const saved = recall('display') ?? {};
  const valid = Object.entries(CHOICES).flatMap(([name, choices]) =>
    choices.some((choice) => choice === saved[name]) ? [[name, saved[name]]] : [],
  );
  return { ...DEFAULTS, ...Object.fromEntries(valid) };
}
