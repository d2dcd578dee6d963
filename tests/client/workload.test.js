// The summary of a reader's work in the set-up, and estimates of time.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { roughly } from '../../static/lib/trials.js';
import { describeWork } from '../../static/new-trial/workload.js';

const work = (design) =>
  Object.fromEntries(
    describeWork({ readers: 7, readersEach: null, practice: 0, repeatFraction: 0, ...design }),
  );

test("three of seven readers on seven recordings is Fano's plane", () => {
  assert.deepEqual(work({ amount: { recordings: 7, seconds: 420 }, readersEach: 3 }), {
    'To mark': 'about 3 recordings',
    EEG: 'about 3 min',
    'Each pair shares': 'about 1 recording',
  });
});

test('practice comes out of the items, and repeats are of the rest', () => {
  assert.deepEqual(work({ amount: { items: 110 }, practice: 10, repeatFraction: 0.2 }), {
    Practice: '10 items',
    'To classify': '100 items',
    Repeats: '20 items',
    'In all': '130 answers',
  });
  assert.deepEqual(work({ amount: {} }), {});
});

test('a longer estimate is coarser', () => {
  assert.deepEqual([20, 430, 4700, 30_000].map(roughly), [
    'under a minute',
    'about 7 min',
    'about 1 h 20 min',
    'about 8 h 30 min',
  ]);
});
