// Figures in words. One that is missing is never a number.
import { decimal } from '../lib/format.js';

/** @import {Figure} from './types.js' */

export const NO_VALUE = 'n/a';

/** @param {Figure} figure
 * @returns {figure is {value: number, low: number, high: number}} */
export const hasInterval = (figure) =>
  [figure.value, figure.low, figure.high].every((end) => typeof end === 'number');

/** @param {Figure} figure */
export const valueText = ({ value }, digits = 3) =>
  value === null ? NO_VALUE : decimal(value, digits);

/** @param {Figure} figure */
export const intervalText = (figure, digits = 3) =>
  hasInterval(figure)
    ? `${decimal(figure.low, digits)} to ${decimal(figure.high, digits)}`
    : 'no interval';

/** As in '0.676 (0.641 to 0.709)', or 'n/a: ' and the reason.
 * @param {Figure} figure */
export const figureText = (figure, digits = 3) =>
  figure.value === null
    ? [NO_VALUE, figure.reason].filter(Boolean).join(': ')
    : `${valueText(figure, digits)} (${intervalText(figure, digits)})`;

/** Letters the reasons why figures are missing, so that each is given once. */
export function footnotes() {
  /** @type {string[]} */
  const reasons = [];
  const letter = (/** @type {number} */ i) => (i < 26 ? String.fromCharCode(97 + i) : `${i + 1}`);
  return {
    /** @param {Figure} figure */
    mark({ reason = 'There is nothing to work it out from.' }) {
      if (!reasons.includes(reason)) reasons.push(reason);
      return letter(reasons.indexOf(reason));
    },
    notes: () => reasons.map((reason, i) => `${NO_VALUE} (${letter(i)}): ${reason}`),
  };
}

/** The least and the greatest of `domain` and of these figures with their intervals.
 * @param {Figure[]} figures
 * @param {number[]} domain
 * @returns {[number, number]} */
export function extent(figures, domain) {
  const ends = figures.flatMap(({ value, low, high }) => [value, low, high]);
  const all = [...domain, ...ends.filter((end) => typeof end === 'number')];
  return [Math.min(...all), Math.max(...all)];
}
