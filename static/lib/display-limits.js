// The display settings that a trial can limit, in words.
import { MONTAGES } from '../viewer/montage-data.js';

/** @import {DisplayLimits} from './types.js' */

/** @param {unknown} value */
const plain = (value) => (value === null ? 'Off' : String(value));

/** @param {unknown} id */
const montageTitle = (id) => MONTAGES.find((montage) => montage.id === id)?.title ?? plain(id);

/** @type {{name: Exclude<keyof DisplayLimits, 'split_view'>, title: string, unit?: string,
 *   text: (value: unknown) => string}[]} */
export const LIMITABLE = [
  { name: 'montage', title: 'Montage', text: montageTitle },
  { name: 'sensitivity', title: 'Sensitivity', unit: 'µV/mm', text: plain },
  { name: 'seconds', title: 'Page', unit: 's', text: plain },
  { name: 'lff', title: 'LFF', unit: 'Hz', text: plain },
  { name: 'hff', title: 'HFF', unit: 'Hz', text: plain },
  { name: 'notch', title: 'Notch', unit: 'Hz', text: plain },
];

/** A line for each limit.
 * @param {DisplayLimits} limits */
export function describeLimits(limits) {
  const lines = LIMITABLE.flatMap(({ name, title, unit, text }) => {
    const values = limits[name]?.map(text).join(', ');
    return values ? [`${title}${unit ? ` (${unit})` : ''}: ${values}`] : [];
  });
  return limits.split_view === false ? [...lines, 'No split view'] : lines;
}
