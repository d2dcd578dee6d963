// The server's display filters and spectrogram, against analytic answers and the browser's code.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { applyFilters, designFilters } from '../../static/viewer/filters.js';
import { buildEdf, sine } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { addDataset, assertNear, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;

async function recording(options) {
  const { recordings } = await addDataset(admin, [buildEdf({ format: 'BDF+D', ...options })]);
  const path = `/recordings/${recordings[0]}`;
  return { path, read: async (search) => (await admin.get(`${path}/signal?${search}`)).channels };
}

for (const rate of [200, 256, 1000]) {
  test(`each filter has its analytic gain at ${rate} Hz`, async () => {
    const tones = [0.5, 1, 5, 15, 35, 47, 50, 60, 70, 90];
    const signals = tones.map((hz) => ({ label: `${hz} Hz`, rate, sample: sine(hz, 1000) }));
    const { read } = await recording({ signals, seconds: 12 });
    // The bilinear transform gives the analogue response at a warped frequency.
    const warp = (hz) => Math.tan((Math.PI * hz) / rate);
    const lff = (edge) => (hz) => 1 / Math.hypot(1, warp(edge) / warp(hz));
    const hff = (edge) => (hz) => 1 / Math.hypot(1, (warp(hz) / warp(edge)) ** 2);
    const notch = (centre) => (hz) => {
      const [at, zero] = [hz, centre].map((f) => (2 * Math.PI * f) / rate);
      return 1 / Math.hypot(1, (warp(3) * Math.sin(at)) / (Math.cos(at) - Math.cos(zero)));
    };
    const cases = {
      'lff=0.5': lff(0.5),
      'lff=5': lff(5),
      'hff=15': hff(15),
      'hff=70': hff(70),
      'notch=50': notch(50),
      'notch=60': notch(60),
    };
    for (const [search, gainAt] of Object.entries(cases)) {
      for (const [i, { samples }] of (await read(`start=8&duration=4&${search}`)).entries()) {
        const gain = (Math.hypot(...samples) * Math.sqrt(2 / samples.length)) / 1000;
        assertNear(gain, gainAt(tones[i]), 1e-4);
        const [kind, edge] = search.split('=');
        if (Number(edge) === tones[i]) assertNear(gain, kind === 'notch' ? 0 : Math.SQRT1_2, 1e-4);
      }
    }
  });
}

test('the server filters as the browser does, on any span and up to a gap', async () => {
  const wave = (t) => 800 + 300 * Math.sign(sine(0.7, 1)(t)) + sine(50, 40)(t) + sine(90, 30)(t);
  const signals = [
    { label: 'Cz', sample: (t) => wave(t) + (t >= 10 ? 5000 : 0) },
    { label: 'SpO2', unit: '%', sample: () => 97 },
  ];
  const { read, path } = await recording({ signals, starts: [0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12] });
  const expected = Float64Array.from((await read(''))[0].samples, (value) => value ?? NaN);
  applyFilters(expected, designFilters({ lff: 1, hff: 70, notch: 50 }, 256));
  for (const start of [0, 3.5, 7, 10, 12]) {
    const [cz, oxygen] = await read(`start=${start}&duration=4&lff=1&hff=70&notch=50`);
    assert.deepEqual([cz.start, oxygen.samples[0]], [start, 97]);
    cz.samples.forEach((value, i) => {
      const wanted = expected[start * 256 + i];
      if (Number.isNaN(wanted)) assert.equal(value, null);
      else assertNear(value, wanted, 0.02);
    });
  }
  assertNear(expected[10 * 256], 0, 1e-6); // The 5 mV step across the gap leaves no trace.
  await refused(admin.send('GET', `${path}/signal?lff=-1`), 400, 'bad_field', /lff/);
});

test('the spectrogram has the planted power, when it was planted, and nothing in a gap', async () => {
  const signals = [
    { label: 'C3', sample: (t) => 5000 + (t < 8 ? sine(10, 40) : sine(3, 100))(t) },
    { label: 'C4' },
    { label: 'EKG', rate: 128 },
  ];
  const starts = Array.from({ length: 21 }, (_, i) => (i < 16 ? i : i + 4));
  const { path } = await recording({ signals, starts });
  const get = (search) => admin.send('GET', `${path}/spectrogram?${search}`);
  const { step, frequency_step, columns } = (await get('channel=C3&channel=C4&step=4')).body;
  assert.deepEqual([step, frequency_step, columns[0].length], [4, 0.5, 61]);
  const peaks = columns.map((column) => column && column.indexOf(Math.max(...column)) / 2);
  assert.deepEqual(peaks, [10, 10, 3, 3, null, 3, null]);
  // A sine's power is half its amplitude squared; the flat channel halves the mean again.
  const power = (column) => column.reduce((sum, decibels) => sum + 10 ** (decibels / 10) * 0.5, 0);
  assertNear(power(columns[0]), 40 ** 2 / 4, 5);
  assertNear(power(columns[2]), 100 ** 2 / 4, 30);
  await refused(get('step=4'), 400, 'missing_field', /channel/);
  await refused(get('channel=C3&step=1'), 400, 'bad_field', /step/);
  await refused(get('channel=C3&channel=EKG'), 400, 'mixed_rates', /EKG/);
});
