// How classes look in a report: a colour that colour-blind readers can tell apart, and a symbol.
import { inkOn, partsOf, seriesColour } from '../charts/svg.js';
import { h } from '../lib/dom.js';
import { shapeSymbol } from '../viewer/boxes.js';

/** @import {LegendEntry} from '../charts/types.js' */

const SAFE_COLOURS = 6;
const GREY = '#8c8c8c';

/** @type {(a: string, b: string) => number} */
const distance = (a, b) => Math.hypot(...partsOf(a).map((part, i) => part - partsOf(b)[i]));

/** Each class gets the free safe colour nearest to its own, so that red stays reddish. Where there
 * are too many classes for that, they keep their own. "Not marked" is grey.
 * @param {string[]} names
 * @param {{name: string, colour: string}[]} styles The trial's.
 * @returns {LegendEntry[]} */
export function classLooks(names, styles) {
  const free = Array.from({ length: SAFE_COLOURS }, (_, i) => seriesColour(i));
  return names.map((name, symbol) => {
    const own = styles.find((style) => style.name === name)?.colour;
    if (!own || styles.length > SAFE_COLOURS) return { name, symbol, colour: own ?? GREY };
    free.sort((a, b) => distance(a, own) - distance(b, own));
    return { name, symbol, colour: free.shift() ?? own };
  });
}

/** The class's symbol on its colour. It says nothing to a screen reader.
 * @param {LegendEntry} look */
export function classChip({ colour, symbol }) {
  const style = { background: colour, color: inkOn(colour) };
  return h('span', {
    class: 'class-chip',
    style,
    'aria-hidden': 'true',
    'data-symbol': shapeSymbol(symbol),
  });
}

/** @param {LegendEntry} look */
export const classLabel = (look) => h('span', { class: 'class-label' }, classChip(look), look.name);
