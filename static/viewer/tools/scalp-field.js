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

/** Gauss-Jordan elimination with partial pivoting.
 * @param {Float64Array[]} matrix Square.
 * @returns {Float64Array[]} */
function invert(matrix) {
  const size = matrix.length;
  const rows = matrix.map((values, i) => {
    const row = new Float64Array(2 * size);
    row.set(values);
    row[size + i] = 1;
    return row;
  });
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    const lead = rows[k];
    for (const row of rows) {
      if (row === lead) continue;
      const factor = row[k] / lead[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * lead[j];
    }
  }
  return rows.map((row, k) => row.subarray(size).map((value) => value / row[k]));
}

/** @param {Float64Array[]} matrix
 * @param {Float64Array} vector */
function times(matrix, vector) {
  const product = new Float64Array(matrix.length);
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    let sum = 0;
    for (let j = 0; j < row.length; j++) sum += row[j] * vector[j];
    product[i] = sum;
  }
  return product;
}

/** What each place's weight, and then a constant, adds to the field at a point.
 * @param {Point[]} places
 * @param {Point} point */
function basisAt(places, point) {
  const row = new Float64Array(places.length + 1).fill(1);
  for (let i = 0; i < places.length; i++) {
    const right = point[0] - places[i][0];
    const front = point[1] - places[i][1];
    row[i] = Math.sqrt(right * right + front * front + ROUNDING * ROUNDING);
  }
  return row;
}

/** Smooth fields through values at these places, by multiquadric interpolation (Hardy 1971). The
 * work that depends only on the places and points is done once, here.
 * @param {Point[]} places
 * @param {Point[]} points
 * @returns {(values: number[]) => Float64Array} From a value a place to the field at each point. */
export function fieldSampler(places, points) {
  const equations = places.map((place) => basisAt(places, place));
  equations.forEach((row, i) => (row[i] -= SLACK));
  // Weights that add up to nothing keep the field level far from the electrodes.
  equations.push(new Float64Array(places.length + 1).fill(1, 0, -1));
  const inverse = invert(equations);
  const bases = points.map((point) => basisAt(places, point));
  return (values) => times(bases, times(inverse, new Float64Array([...values, 0])));
}
