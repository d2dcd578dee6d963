import assert from 'node:assert/strict';
import { test } from 'node:test';
import { arrange, namesake } from '../../static/dataset/listing.js';

const blank = { patient: null, age_months: null, state: null, parent_id: null, warnings: [] };
const recordings = [
  { name: 'a.edf' },
  { name: 'z.edf', patient: 'P2', labels: { site: 'Zürich' } },
  { name: 'b.edf', patient: 'P10', age_months: 0 },
  { name: 'late', patient: 'P2', parent_id: 2, parent_offset: 60 },
  { name: 'soon', patient: 'P2', parent_id: 2, parent_offset: 0 },
  { name: 'zz.edf', patient: 'P02', age_months: 480 },
].map((fields, i) => ({ id: i + 1, labels: {}, ...blank, ...fields }));
const names = (search, order) => arrange(recordings, search, order).map(({ name }) => name);

test('patients stay together, with clips after their parent and the unknown last', () => {
  assert.deepEqual(names('', 'patient'), ['zz.edf', 'z.edf', 'soon', 'late', 'b.edf', 'a.edf']);
  assert.deepEqual(names('', 'age').slice(0, 3), ['b.edf', 'zz.edf', 'a.edf']);
});

test('a search needs every word, in any case and without accents', () => {
  assert.deepEqual(names('p2 SITE=zurich', 'name'), ['z.edf']);
  assert.deepEqual(names('p2 clip', 'patient'), ['soon', 'late']);
});

test('a file of annotations finds its recording only where that is clear', () => {
  const all = ['s1.edf', 's10_eeg.edf', 'x/n.edf', 'y/n.edf', null].map((name) => ({ name }));
  const files = ['S1_stages.edf', 's10_events.tsv', 's100.txt', 'n.txt'];
  assert.deepEqual(
    files.map((file) => namesake(file, all)?.name),
    ['s1.edf', 's10_eeg.edf', undefined, undefined],
  );
});
