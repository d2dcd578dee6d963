// Every vote of a trial in one picture: a row for each scorer, and items from left to right.
import { INK, inkOn, line, shape, shortenAll, symbol, text, ticksOver, widest } from './svg.js';

/** @import {Drawing, LegendEntry} from './types.js' */
/** @typedef {(number | null)[]} Votes An index into the classes for each scorer. */

const MOST_COLUMNS = 210;
const WIDTH = 840;
const LABEL_ROOM = 170;

/** @param {Votes[]} items
 * @param {number} scorer
 * @param {number} classes */
function tally(items, scorer, classes) {
  const counts = new Array(classes).fill(0);
  for (const votes of items) if (votes[scorer] !== null) counts[votes[scorer]]++;
  return counts;
}

/** Where items outnumber columns, a column holds several, and each class fills its share of the
 * cell, so that no vote is dropped.
 * @param {{items: Votes[], scorers: string[], classes: LegendEntry[], axis: string,
 *   onPick?: (item: number) => void}} options
 * @returns {Drawing} */
export function voteMap({ items, scorers, classes, axis, onPick }) {
  const each = Math.ceil(items.length / MOST_COLUMNS);
  const itemWidth = Math.min(24, WIDTH / items.length);
  const names = shortenAll(scorers, LABEL_ROOM);
  const pitch = scorers.length > 12 ? 16 : 22;
  const [left, bottom, height] = [widest(names) + 10, scorers.length * pitch, pitch - 2];
  const paths = classes.map(() => '');
  const symbols = [];
  const targets = [];
  for (let first = 0; first < items.length; first += each) {
    const held = items.slice(first, first + each);
    const [x, width] = [left + first * itemWidth, held.length * itemWidth];
    const across = (width >= 8 ? width - 1 : width).toFixed(2);
    for (let s = 0; s < scorers.length; s++) {
      let y = s * pitch;
      for (const [k, votes] of tally(held, s, classes.length).entries()) {
        if (votes === 0) continue;
        const part = (height * votes) / held.length;
        paths[k] += `M${x.toFixed(2)} ${y.toFixed(2)}h${across}v${part.toFixed(2)}h-${across}z`;
        const ink = { fill: inkOn(classes[k].colour) };
        if (width >= 12) symbols.push(symbol(classes[k].symbol, x + width / 2, y + part / 2, ink));
        y += part;
      }
    }
    if (!onPick) continue;
    const box = shape('rect', { x, width, height: bottom, 'fill-opacity': 0 });
    targets.push(shape('g', { class: 'pickable', onclick: () => onPick(first) }, box));
  }
  const across = items.length * itemWidth;
  const ticks = [...new Set([1, ...ticksOver(0, items.length, 1).values])]
    .filter((tick) => tick >= 1 && tick <= items.length)
    .flatMap((tick) => {
      const x = left + (tick - 0.5) * itemWidth;
      const look = { 'text-anchor': 'middle', fill: INK.muted };
      const label = text(x, bottom + 13, tick.toLocaleString('en'), look);
      return [line(x, bottom, x, bottom + 4, INK.axis), label];
    });
  const shared = `Each column holds ${each} items; a class fills its share of the cell, from the top in the legend’s order.`;
  return {
    width: left + Math.max(across + 20, widest([axis]), 320),
    height: bottom + 40,
    shapes: [
      ...names.map((name, s) =>
        text(left - 8, s * pitch + height / 2, name, { 'text-anchor': 'end' }),
      ),
      ...paths.flatMap((d, k) => (d ? shape('path', { d, fill: classes[k].colour }) : [])),
      ...symbols,
      ...ticks,
      text(left, bottom + 31, axis),
      ...targets,
    ],
    legend: classes,
    notes: [...(each > 1 ? [shared] : []), 'Blank: no vote.'],
    table: {
      head: ['Scorer', ...classes.map(({ name }) => name)],
      rows: scorers.map((name, s) => ({
        cells: [name, ...tally(items, s, classes.length).map((n) => n.toLocaleString('en'))],
      })),
    },
  };
}
