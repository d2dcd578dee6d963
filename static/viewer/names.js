// Old and new electrode names, and the side of the head that a name is on.
import { OLD_NAMES } from './montage-data.js';

/** @import {Channel} from '../lib/types.js' */

/** @typedef {'file' | 'old' | 'new'} Naming */

const NEW_NAMES = Object.fromEntries(Object.entries(OLD_NAMES).map((pair) => pair.reverse()));

export const EAR = /^[AM][12]$/;

/** @param {Channel[]} channels */
const hasOldNames = (channels) =>
  channels.some(
    ({ electrode, label }) =>
      electrode && electrode in OLD_NAMES && label.toUpperCase().includes(OLD_NAMES[electrode]),
  );

/** Writes T3 or T7, and so on, wherever either stands in a text.
 * @param {Channel[]} channels
 * @param {Naming} naming
 * @returns {(text: string) => string} */
export function speller(channels, naming) {
  const isOld = naming === 'file' ? hasOldNames(channels) : naming === 'old';
  const names = isOld ? OLD_NAMES : NEW_NAMES;
  return (text) => text.replace(/\b[TP]\d\b/gi, (site) => names[site.toUpperCase()] ?? site);
}

/** Null on the midline or across it. An ear that serves as reference does not count.
 * @param {string | null} electrode
 * @param {string | null} reference
 * @returns {'left' | 'right' | null} */
export function sideOf(electrode, reference) {
  const sites = [electrode, EAR.test(reference ?? '') ? null : reference];
  const sides = new Set(
    sites.flatMap((site) => site?.match(/\d+(?=h?$)/) ?? []).map((n) => +n % 2),
  );
  if (sides.size !== 1) return null;
  return sides.has(1) ? 'left' : 'right';
}
