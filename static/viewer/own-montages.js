// The montages that a user has made, kept with their preferences.
import { recall, remember } from '../lib/preferences.js';

/** @import {Definition} from './montage-data.js' */

/** What a mark or an answer says of any of them, so that no title reaches another scorer. */
export const OWN = 'own';

/** The server keeps 64 KiB under one name. */
const MOST_BYTES = 60_000;

/** @param {string} id */
export const isOwn = (id) => id.startsWith(OWN);

export const newOwnId = () => `${OWN}-${Date.now()}`;

/** @param {any} montage */
const isWellFormed = (montage) =>
  typeof montage?.id === 'string' &&
  isOwn(montage.id) &&
  typeof montage.title === 'string' &&
  Array.isArray(montage.chains) &&
  montage.chains.every(
    (/** @type {unknown} */ chain) =>
      Array.isArray(chain) && chain.every((name) => typeof name === 'string'),
  );

/** @returns {Definition[]} */
export function ownMontages() {
  const saved = recall('montages');
  return Array.isArray(saved) ? saved.filter(isWellFormed) : [];
}

/** Add a montage, or replace the one with its id. False where there is no room for it.
 * @param {Definition} montage */
export function saveOwnMontage(montage) {
  const all = [...ownMontages().filter(({ id }) => id !== montage.id), montage];
  if (new Blob([JSON.stringify(all)]).size > MOST_BYTES) return false;
  all.sort((a, b) => a.title.localeCompare(b.title));
  remember('montages', all);
  return true;
}

/** @param {string} id */
export function deleteOwnMontage(id) {
  const others = ownMontages().filter((montage) => montage.id !== id);
  remember('montages', others);
}
