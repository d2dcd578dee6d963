// Two marks' waveforms, one over the other, on one scale of time and voltage.
import { toElement } from '../charts/frame.js';
import { INK, line, shape, text } from '../charts/svg.js';
import { h } from '../lib/dom.js';
import { decimal } from '../lib/format.js';
import { hint } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';

/** @import {ClusteredMark} from '../lib/types.js' */
/** @import {Comparison, Waveform} from './types.js' */

const [WIDTH, HEIGHT, FOOT] = [340, 84, 16];
const PENS = [
  { stroke: 'var(--text)', 'stroke-width': 1.2 },
  { stroke: 'var(--danger)', 'stroke-width': 1.5, 'stroke-dasharray': '4 2' },
];

/** Each less its own mean, as it is correlated. Negative is up, as in the traces.
 * @param {Waveform[]} waves
 * @param {number} width
 * @param {number} height */
export function overlayPaths(waves, width, height) {
  const start = Math.min(...waves.map((wave) => wave.start));
  const end = Math.max(...waves.map((wave) => wave.start + (wave.samples.length - 1) / wave.rate));
  const centred = waves.map(({ samples }) => {
    const known = samples.filter((value) => value !== null);
    const mean = known.reduce((a, b) => a + b, 0) / known.length;
    return samples.map((value) => (value === null ? null : value - mean));
  });
  const peak = centred
    .flat()
    .reduce((/** @type {number} */ most, value) => Math.max(most, Math.abs(value ?? 0)), 1);
  const paths = centred.map((values, w) =>
    values
      .map((value, i) => {
        if (value === null) return '';
        const x = (width * (waves[w].start + i / waves[w].rate - start)) / (end - start);
        const y = (height / 2) * (1 + value / peak);
        return `${i === 0 || values[i - 1] === null ? 'M' : 'L'}${x.toFixed(1)} ${y.toFixed(1)}`;
      })
      .join(''),
  );
  return { start, end, peak, paths };
}

/** @param {Waveform[]} waves */
function drawing(waves) {
  const { start, end, peak, paths } = overlayPaths(waves, WIDTH, HEIGHT);
  const [y, muted] = [HEIGHT + FOOT / 2 + 2, { fill: INK.muted }];
  const frame = {
    role: 'img',
    'aria-label': 'The two waveforms',
    viewBox: `0 -2 ${WIDTH} ${HEIGHT + FOOT + 4}`,
    'font-size': 11,
  };
  return toElement(
    shape('svg', frame, [
      line(0, HEIGHT / 2, WIDTH, HEIGHT / 2, 'var(--line)'),
      ...paths.map((d, i) => shape('path', { d, fill: 'none', ...PENS[i] })),
      text(0, y, clockTime(start, 2), muted),
      text(WIDTH / 2, y, `±${Math.round(peak)} µV, 1–70 Hz, negative up`, {
        ...muted,
        'text-anchor': 'middle',
      }),
      text(WIDTH, y, clockTime(end, 2), { ...muted, 'text-anchor': 'end' }),
    ]),
  );
}

/** @param {Comparison} second */
function verdict({ correlation, padded_correlation: padded, overlap, edge }) {
  if (overlap === 0) return 'They do not overlap.';
  const alike =
    correlation === null || padded === null
      ? ''
      : `, correlation ${decimal(correlation, 2)} (padded ${decimal(padded, 2)})`;
  return `Overlap ${decimal(overlap, 2)}${alike}: ${edge ? 'enough' : 'not enough'} to join.`;
}

/** @param {ClusteredMark[]} marks Two.
 * @param {Comparison[]} compared The same two, with waveforms. */
export function overlayOf(marks, compared) {
  const waves = compared.flatMap(({ waveform }) => waveform ?? []);
  const names = marks.map(({ scorer, channel }, i) =>
    h('span', { class: i ? 'pen second' : 'pen' }, `${scorer} ${channel ?? ''}`),
  );
  const missing = compared.some(({ timed }) => timed)
    ? 'One of the two has no single waveform, so they are compared by time.'
    : 'One of the two is too long to draw here.';
  return [
    h('div', { class: 'row' }, names),
    waves.length === 2 ? drawing(waves) : hint(missing),
    hint(verdict(compared[1])),
  ];
}
