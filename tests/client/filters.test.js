import assert from 'node:assert/strict';
import { test } from 'node:test';
import { applyFilters, designFilters } from '../../static/viewer/filters.js';

const OFF = { lff: null, hff: null, notch: null };

function filtered(values, filters, rate) {
  const samples = Float64Array.from(values);
  applyFilters(samples, designFilters({ ...OFF, ...filters }, rate));
  return samples;
}

/** Of a sine that has run through the filter for a minute, over the next 20 s. */
function gain(filters, hertz, rate) {
  const sine = new Float64Array(80 * rate).map((_, i) =>
    Math.sin((2 * Math.PI * hertz * i) / rate),
  );
  const settled = filtered(sine, filters, rate).subarray(60 * rate);
  return Math.sqrt((2 * settled.reduce((sum, x) => sum + x * x, 0)) / settled.length);
}

const near = (actual, expected, tolerance) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

test('LFF and HFF are 3 dB down at their frequencies, at any rate', () => {
  for (const rate of [160, 256, 1000]) {
    for (const lff of [0.1, 0.3, 1, 5]) near(gain({ lff }, lff, rate), Math.SQRT1_2, 1e-4);
    for (const hff of [15, 35, 70]) near(gain({ hff }, hff, rate), Math.SQRT1_2, 1e-4);
  }
});

test('they follow the analogue filters of first and second order', () => {
  for (const f of [0.25, 0.5, 2, 10]) near(gain({ lff: 1 }, f, 2000), f / Math.hypot(f, 1), 1e-3);
  for (const f of [5, 30, 60])
    near(gain({ hff: 15 }, f, 2000), 1 / Math.hypot(1, (f / 15) ** 2), 1e-3);
});

test('a step decays with the time constant of the LFF', () => {
  const step = Array.from({ length: 2000 }, (_, i) => (i < 1000 ? 0 : 100));
  const output = filtered(step, { lff: 1.6 }, 1000);
  near(output[1100] / output[1000], Math.exp(-2 * Math.PI * 1.6 * 0.1), 1e-3);
});

test('the notch removes the mains and spares the EEG', () => {
  for (const notch of [50, 60]) {
    near(gain({ notch }, notch, 256), 0, 1e-6);
    near(gain({ notch }, notch + 1.5, 256), Math.SQRT1_2, 0.01);
    near(gain({ notch }, 20, 256), 1, 0.01);
  }
});

test('each filter, and all together, have their analytic response at any rate', () => {
  for (const rate of [160, 200, 256, 500, 1024]) {
    // The bilinear transform gives a digital filter the analogue response at tan(pi f / rate).
    const warp = (hertz) => Math.tan((Math.PI * hertz) / rate);
    const responses = {
      lff: (corner, f) => 1 / Math.hypot(1, warp(corner) / warp(f)),
      hff: (corner, f) => 1 / Math.hypot(1, (warp(f) / warp(corner)) ** 2),
      notch: (centre, f) => {
        const width = warp(3) * (1 + warp(centre) ** 2);
        return 1 / Math.hypot(1, (width * warp(f)) / (warp(centre) ** 2 - warp(f) ** 2));
      },
    };
    const all = { lff: 1, hff: 70, notch: 60 };
    for (const filters of [{ lff: 0.3 }, { hff: 35 }, { notch: 50 }, { notch: 60 }, all]) {
      for (const f of [0.5, 10, 48.5, 50, 60, 61.5, 75]) {
        const parts = Object.entries(filters).map(([name, hertz]) => responses[name](hertz, f));
        near(
          gain(filters, f, rate),
          parts.reduce((a, b) => a * b),
          1e-6,
        );
      }
    }
  }
});

test('a filter beyond the Nyquist frequency is left out', () => {
  assert.deepEqual(designFilters({ lff: null, hff: 70, notch: 60 }, 100), []);
});

test('an offset causes no transient, and nothing crosses a gap', () => {
  const values = [...Array(50).fill(200000), NaN, NaN, ...Array(50).fill(-90000)];
  const highPassed = filtered(values, { lff: 0.1, hff: 70, notch: 50 }, 256);
  const lowPassed = filtered(values, { hff: 15, notch: 60 }, 256);
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return assert.ok(Number.isNaN(highPassed[i] + lowPassed[i]));
    near(highPassed[i], 0, 1e-6);
    near(lowPassed[i], value, 1e-6);
  });
});
