// Where electrodes lie on a flat picture of the head, and the field between them. Free of the DOM.

/** @import {Channel} from '../../lib/types.js' */

/** Right and front, with the edge of the head at 1.
 * @typedef {[number, number]} Point */

/** Bipolar files name these sites only as references, which come without a position.
 * @type {Record<string, Point>} */
const CHAIN_ENDS = { O1: [-0.25, -0.76], O2: [0.25, -0.76], Pz: [0, -0.4] };

const FEWEST_ELECTRODES = 8;
/** In head radii: how rounded the field is at an electrode. */
const ROUNDING = 0.2;
/** Lets two channels share a place, where the field then takes their mean. */
const SLACK = 1e-4;

/** Distances from the vertex are kept.
 * @param {number[]} position On the unit sphere.
 * @returns {Point} */
function project([right, front, up]) {
  const scale = Math.acos(Math.min(1, up)) / (Math.PI / 2) / (Math.hypot(right, front) || 1);
  return [right * scale, front * scale];
}

/** Where a channel lies: at its electrode, or for a bipolar one between its two. Null if unknown.
 * @param {Channel[]} channels
 * @param {Channel} channel
 * @returns {Point | null} */
export function placeOf(channels, { position, referential, reference }) {
  if (!position) return null;
  const own = project(position);
  if (referential || !reference) return own;
  const known = channels.find(({ electrode }) => electrode === reference)?.position;
  const other = known ? project(known) : (CHAIN_ENDS[reference] ?? own);
  return [(own[0] + other[0]) / 2, (own[1] + other[1]) / 2];
}

/** The scalp electrodes whose voltages can be compared, or why there are none.
 * @param {Channel[]} channels
 * @returns {{index: number, name: string, place: Point}[] | string} */
export function mapSites(channels) {
  const placed = channels.filter(
    (c) =>
      c.position && !c.dummy && !c.bad && c.unit === 'uV' && !/^[AM][12]$/.test(c.electrode ?? ''),
  );
  if (placed.length === 0) return 'No signal of this recording is at a known place on the scalp.';
  const referential = placed.filter((c) => c.referential);
  if (referential.length === 0) {
    return 'This recording holds only bipolar pairs, which do not give each electrode’s voltage.';
  }
  const groups = [...new Set(referential.map((c) => c.reference))].map((reference) =>
    referential
      .filter((c) => c.reference === reference)
      .filter((c, i, all) => all.findIndex(({ electrode }) => electrode === c.electrode) === i),
  );
  const sites = groups
    .reduce((a, b) => (b.length > a.length ? b : a))
    .map((c) => ({
      index: channels.indexOf(c),
      name: c.electrode ?? c.label,
      place: project(c.position ?? []),
    }));
  const hasBothSides = [-1, 1].every((side) => sites.some(({ place }) => side * place[0] > 0.1));
  if (sites.length >= FEWEST_ELECTRODES && hasBothSides) return sites;
  return `A map needs ${FEWEST_ELECTRODES} scalp electrodes, on both sides, with one reference.`;
}

/** Gaussian elimination with partial pivoting.
 * @param {Float64Array[]} rows Each ends in its right-hand side. They are overwritten. */
function solve(rows) {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (const row of rows) {
      if (row === rows[k]) continue;
      const factor = row[k] / rows[k][k];
      for (let j = k; j <= size; j++) row[j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, k) => row[size] / row[k]);
}

/** A smooth field that passes through the values, by multiquadric interpolation (Hardy 1971).
 * @param {{place: Point, value: number}[]} sites
 * @returns {(right: number, front: number) => number} */
export function fieldThrough(sites) {
  /** @type {(place: Point, right: number, front: number) => number} */
  const basis = (place, right, front) =>
    Math.sqrt((right - place[0]) ** 2 + (front - place[1]) ** 2 + ROUNDING ** 2);
  const rows = sites.map(({ place, value }, i) =>
    Float64Array.of(
      ...sites.map((other, j) => basis(other.place, ...place) - (i === j ? SLACK : 0)),
      1,
      value,
    ),
  );
  // Weights that add up to nothing keep the field level far from the electrodes.
  const weights = solve([...rows, Float64Array.of(...sites.map(() => 1), 0, 0)]);
  return (right, front) => {
    let sum = weights[sites.length];
    for (let i = 0; i < sites.length; i++) sum += weights[i] * basis(sites[i].place, right, front);
    return sum;
  };
}
