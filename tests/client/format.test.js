import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decimal, duration } from '../../static/lib/format.js';

test('a length never rounds to 60 of the smaller unit', () => {
  const lengths = [0.5, 59.7, 125, 3599.6, 7190, 4320].map(duration);
  assert.deepEqual(lengths, ['0.5 s', '1 min', '2 min 5 s', '1 h', '2 h', '1 h 12 min']);
});

test('a figure that rounds to zero has no sign', () => {
  const figures = [-0.0004, -0.25, 0.67597].map((value) => decimal(value, 3));
  assert.deepEqual(figures, ['0.000', '−0.250', '0.676']);
});
