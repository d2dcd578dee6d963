import assert from 'node:assert/strict';
import { test } from 'node:test';
import { marksAmong } from '../../static/import/pick.js';
import { buildEdf, scalpSignals } from '../support/edf.js';

async function picked(files) {
  const all = Object.entries(files).map(([path, bytes]) => ({ path, file: new Blob([bytes]) }));
  return (await marksAmong(all)).map(({ path }) => path);
}
const named = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));

test('of a BIDS dataset, only its own events and their sidecars are taken', async () => {
  const wanted = ['d/task-a_events.json', 'd/sub-1/eeg/sub-1_task-a_events.tsv'];
  const others = ['d/dataset_description.json', 'd/x.csv', 'd/derivatives/sub-1_events.tsv'];
  assert.deepEqual(await picked(named(...wanted, ...others)), wanted);
});

test('of any other folder, tables and annotation files are taken, but no recording', async () => {
  const annotations = [{ start: 0, text: 'x' }];
  const files = {
    ...named('f/a.csv', 'f/a.csv_bi', 'f/b.csv_bi', 'f/README.txt', 'f/._a.csv', 'f/~$a.csv'),
    'f/a.edf': buildEdf({ signals: scalpSignals(), seconds: 1, annotations }),
    'f/stages.edf': buildEdf({ signals: [], seconds: 1, annotations }),
  };
  assert.deepEqual(await picked(files), ['f/a.csv', 'f/b.csv_bi', 'f/stages.edf']);
});
