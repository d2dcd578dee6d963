// The rasteriser, held to geometry.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pixelOf, Raster } from '../../static/viewer/raster.js';

const SIZE = 200;
const PENS = [1, 1.06, 1.275, 1.7, 2];

/** White ink on black; gives each pixel's share of ink, by row and column. */
function draw(samples, placing, penWidth = 1, floor = SIZE) {
  const raster = Object.assign(new Raster(SIZE, SIZE, penWidth), { floor });
  const white = pixelOf([255, 255, 255]);
  raster.stroke(Float64Array.from(samples), { left: 0, zero: 0, gain: 1, ...placing }, white);
  return Array.from({ length: SIZE }, (_, y) =>
    Array.from(raster.pixels.subarray(y * SIZE, (y + 1) * SIZE), (pixel) => (pixel & 255) / 255),
  );
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const centreOf = (values) => sum(values.map((value, i) => value * (i + 0.5))) / sum(values);
const column = (rows, x) => rows.map((row) => row[x]);
const near = (actual, expected, tolerance) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

test('a flat trace fills one row of pixels, from edge to edge', () => {
  const rows = draw([0, 0], { left: -5, step: 300, zero: 50.5 });
  assert.deepEqual(rows[50], Array(SIZE).fill(1));
  assert.equal(sum(rows.flat()), SIZE);
});

test('a line lies where it should, with an even weight at any slope and any sampling', () => {
  for (const pen of PENS) {
    for (const slope of [0, 0.3, -1, 2.5, -20]) {
      for (const step of [0.05, 0.7, 13]) {
        const samples = Array.from({ length: 300 / step }, (_, i) => slope * (i * step - 120));
        const rows = draw(samples, { left: -20, step, zero: 100 }, pen);
        const isSteep = Math.abs(slope) > 1;
        const stretch = Math.hypot(1, isSteep ? 1 / slope : slope);
        for (const at of [60, 101, 137]) {
          const cut = isSteep ? rows[at] : column(rows, at);
          const along = at + 0.5 - 100;
          near(centreOf(cut), 100 + (isSteep ? along / slope : along * slope), 0.2 * pen);
          near(sum(cut) / stretch / pen, 1, 0.2);
        }
      }
    }
  }
});

test('a one-sample spike has its full height, and a whole pixel of ink, at any zoom', () => {
  for (const pen of PENS) {
    for (const step of [0.002, 0.11, 0.71, 9]) {
      const samples = new Float64Array(Math.ceil(SIZE / step));
      samples[Math.round(77.3 / step)] = -70;
      samples[Math.round(150.9 / step)] = 40;
      const inked = draw(samples, { step, zero: 100.5 }, pen).map(sum);
      near(inked.findIndex((ink) => ink > 0.1) + 0.5, 30.5 - pen / 2, 0.8);
      near(inked.findLastIndex((ink) => ink > 0.1) + 0.5, 140.5 + pen / 2, 0.8);
      assert.ok(inked[50] >= 0.99, `${inked[50]} of a pen of ${pen}`);
    }
  }
});

test('a gap has no ink, and a lone sample is a dot', () => {
  const rows = draw([9, 9, NaN, NaN, 150, NaN, NaN, 90, 90], { step: 20 });
  const inked = rows[0].map((_, x) => sum(column(rows, x)) > 0);
  assert.deepEqual(
    [10, 22, 78, 80, 82, 138, 150, 162].map((x) => Number(inked[x])),
    [1, 0, 0, 1, 0, 0, 1, 0],
  );
});

test('a trace that leaves the page stops at the floor, and leaves nothing along the edges', () => {
  const rows = draw([100, 100, 1e12, 1e12, -1e12, -1e12, 100, 100], { step: 28 }, 1, 180);
  assert.equal(sum(rows.slice(180).flat()), 0);
  near(sum(column(rows, 14)), 1, 0.02);
  for (const x of [45, 70, 126]) assert.equal(sum(column(rows, x)), 0);
  near(sum(rows[0]), 2, 0.3);
  near(sum(rows[179]), 2, 0.3);
});
