// One event of a sweep: its source's field over the scalp, and its course in time.
import { toElement } from '../charts/frame.js';
import { INK, shape, text } from '../charts/svg.js';
import { overlayPaths } from '../cluster/waveforms.js';
import { h } from '../lib/dom.js';
import { decimal } from '../lib/format.js';
import { hint } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';
import { placeOf } from '../viewer/tools/scalp-field.js';
import { paintVoltages } from '../viewer/tools/voltage-map.js';

/** @import {Channel} from '../lib/types.js' */
/** @import {SweepEvent} from './event-list.js' */

/** @typedef {SweepEvent & {map: number[], waveform: {start: number, rate: number,
 *   samples: (number | null)[]}}} DetailedEvent */

/** @typedef {object} Scalp
 * @property {Channel[]} channels The recording's.
 * @property {{index: number}[]} swept Those that a map has a value for.
 * @property {(name: string) => string} spell */

const [WIDTH, HEIGHT, FOOT] = [262, 72, 16];
const FEWEST_SITES = 3;

/** Referential values are taken against their average, as in the viewer's own map.
 * @param {number[]} map
 * @param {Scalp} scalp
 * @param {boolean} isReferential */
function sitesOf(map, { channels, swept, spell }, isReferential) {
  const used = swept.map(({ index }) => channels[index]);
  const mean = isReferential ? map.reduce((a, b) => a + b) / map.length : 0;
  return used.map((channel, i) => ({
    place: placeOf(channels, channel),
    name: spell((isReferential && channel.electrode) || channel.label),
    value: map[i] - mean,
  }));
}

/** @param {DetailedEvent} event
 * @param {{name: string, value: number}} site Where it is drawn for. */
function waveformOf({ waveform, start, duration }, { name, value }) {
  const samples = waveform.samples.map((sample) => sample && sample * value);
  const drawn = overlayPaths([{ ...waveform, samples }], WIDTH, HEIGHT);
  const x = (/** @type {number} */ time) =>
    (WIDTH * (time - drawn.start)) / (drawn.end - drawn.start);
  const scale = `${name}, ±${Math.round(drawn.peak)} µV, negative up, ${decimal(drawn.end - drawn.start, 1)} s`;
  const frame = {
    role: 'img',
    'aria-label': `The source’s waveform at ${scale}`,
    viewBox: `0 -2 ${WIDTH} ${HEIGHT + FOOT + 4}`,
    'font-size': 11,
  };
  const span = { x: x(start), width: x(start + duration) - x(start), height: HEIGHT };
  return toElement(
    shape('svg', frame, [
      shape('rect', { ...span, fill: 'var(--warn-soft)' }),
      shape('path', { d: drawn.paths[0], fill: 'none', stroke: INK.text, 'stroke-width': 1.2 }),
      text(WIDTH / 2, HEIGHT + FOOT / 2 + 2, scale, { fill: INK.muted, 'text-anchor': 'middle' }),
    ]),
  );
}

/** @param {DetailedEvent} event
 * @param {Scalp} scalp */
export function eventDetail(event, scalp) {
  const isReferential = scalp.swept.every(({ index }) => scalp.channels[index].referential);
  const sites = sitesOf(event.map, scalp, isReferential);
  const largest = sites.reduce((a, b) => (Math.abs(b.value) > Math.abs(a.value) ? b : a));
  // Pairs' names are too long to fit side by side.
  const placed = sites.flatMap(({ place, value, name }) =>
    place ? [{ place, value, name: isReferential || name === largest.name ? name : '' }] : [],
  );
  const label = `The source over the scalp, nose at the top: largest at ${largest.name}`;
  const map = placed.length >= FEWEST_SITES && h('canvas', { role: 'img', 'aria-label': label });
  if (map) paintVoltages(map, placed);
  return [
    h('strong', {}, `${clockTime(event.peak, 2)} · ${scalp.spell(event.channel)}`),
    hint(`Score ${decimal(event.score, 2)}, in ${Math.round(100 * event.share)}% of its windows`),
    map || hint('Too few channels are at known places for a map.'),
    map && !isReferential && hint('The map shows bipolar pairs.'),
    waveformOf(event, largest),
  ];
}
