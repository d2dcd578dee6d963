// Channel names, such as "F7-T3" or "F7-AVG", as weighted sums of a recording's stored signals.
// docs/recordings.md gives the rules; the server follows them too, and a test holds both to them.
import { OLD_NAMES, TEN_TWENTY } from './montage-data.js';

/** @import {Channel} from '../lib/types.js' */

/** @typedef {{index: number, weight: number}} Term */

const MODERN_NAMES = new Map([
  ...Object.keys(OLD_NAMES).map((modern) => /** @type {const} */ ([OLD_NAMES[modern], modern])),
  ['O9', 'I1'],
  ['O10', 'I2'],
]);

/** Only ASCII letters lose their case, as on the server.
 * @param {string} text */
const capitals = (text) => text.trim().replace(/[a-z]+/g, (letters) => letters.toUpperCase());

/** An electrode's modern name, in capitals.
 * @param {string | null} name */
function canonical(name) {
  const spelt = capitals(name ?? '');
  return MODERN_NAMES.get(spelt) ?? spelt;
}

/** @param {Channel} a
 * @param {Channel} b */
const subtractable = (a, b) => a.reference === b.reference && a.rate === b.rate;

/** The signals of an electrode, in the file's order.
 * @param {Channel[]} channels
 * @param {string} name */
function signalsOf(channels, name) {
  const wanted = canonical(name);
  return channels.filter((c) => c.electrode && !c.dummy && canonical(c.electrode) === wanted);
}

/** Whether an electrode was recorded, or served as a reference.
 * @param {Channel[]} channels
 * @param {string} name */
export const hasElectrode = (channels, name) =>
  signalsOf(channels, name).length > 0 ||
  channels.some((c) => c.reference && canonical(c.reference) === canonical(name));

/** `signal` less the mean of the good 10-20 sites that share its reference and rate.
 * @param {Channel[]} channels
 * @param {Channel | undefined} signal
 * @returns {[Channel, number][] | null} */
function lessAverage(channels, signal) {
  if (!signal) return null;
  const sites = TEN_TWENTY.flatMap(
    (site) => signalsOf(channels, site).find((c) => subtractable(c, signal)) ?? [],
  );
  // With each side on its own ear, this would be the mean of half a head.
  const isLeftOut = (/** @type {string} */ site) =>
    signalsOf(channels, site).some((c) => c.referential) &&
    !sites.some((c) => c.electrode === site);
  if (/^[AM][12]$/.test(signal.reference ?? '') && TEN_TWENTY.some(isLeftOut)) return null;
  const good = sites.filter(({ bad }) => !bad);
  /** @type {[Channel, number][]} */
  const mean = good.map((site) => [site, -1 / good.length]);
  return good.length < 2 ? null : [[signal, 1], ...mean];
}

/** @param {Channel[]} channels
 * @param {string} name
 * @returns {[Channel, number][] | null} */
function weightedSignals(channels, name) {
  const wanted = capitals(name);
  if (wanted === '') return null;
  const labelled = channels.find(({ label }) => capitals(label) === wanted);
  if (labelled) return [[labelled, 1]];

  const [first, second] = wanted.split(/-(.*)/, 2).map(canonical);
  const signals = signalsOf(channels, first);
  const referential = signals.find((c) => c.referential);
  if (second === undefined) return referential ? [[referential, 1]] : null;
  if (first === '' || second === '') return null;

  const others = signalsOf(channels, second);
  const stored = signals.find((c) => canonical(c.reference) === second);
  if (stored) return [[stored, 1]];
  const reversed = others.find((c) => canonical(c.reference) === first);
  if (reversed) return [[reversed, -1]];
  if (second === 'AVG') return lessAverage(channels, referential);
  for (const signal of first === second ? [] : signals) {
    const other = others.find((c) => subtractable(c, signal));
    if (other)
      return [
        [signal, 1],
        [other, -1],
      ];
  }
  return null;
}

/** @type {WeakMap<Channel[], Map<string, Term[] | null>>} */
const resolved = new WeakMap();

/** What a name means in a recording, or null if it cannot be derived. All terms have one rate.
 * The answer is kept and shared: change neither it nor `channels`.
 * @param {Channel[]} channels
 * @param {string} name
 * @returns {Term[] | null} */
export function resolveChannel(channels, name) {
  const known = resolved.get(channels) ?? new Map();
  resolved.set(channels, known);
  if (!known.has(name)) {
    const signals = weightedSignals(channels, name);
    const terms = signals?.map(([signal, weight]) => ({ index: channels.indexOf(signal), weight }));
    known.set(name, terms ?? null);
  }
  return known.get(name);
}

/** Equal for two names of the same trace.
 * @param {Term[]} terms */
export const traceKey = (terms) => terms.map(({ index, weight }) => `${weight}*${index}`).join();
