import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as layout from '../../static/cluster/layout.js';
import { overlayPaths } from '../../static/cluster/waveforms.js';

const mark = (id, start, centrality) => ({ id, recording_id: 1, start, duration: 0.2, centrality });

const example = () => ({
  marks: [
    mark('late', 5, 1),
    mark('edge', 1.1, 1.2),
    mark('near', 1.05, 1.7),
    mark('centre', 1, 1.9),
    mark('second', 2, 1),
    mark('long', 0.5, null),
  ],
  clusters: [
    { centre: 'late', members: ['late'], shared: [], scorers: 1, kept: false },
    { centre: 'second', members: ['second'], shared: ['long'], scorers: 2, kept: true },
    {
      centre: 'centre',
      members: ['edge', 'near', 'centre'],
      shared: ['long'],
      scorers: 4,
      kept: true,
    },
  ],
});

test('clusters are numbered in time order, their marks by centrality', () => {
  const clusters = layout.arrange(example());
  assert.deepEqual(
    clusters.map(({ number, members }) => [number, ...members.map(({ id }) => id)]),
    [
      [1, 'centre', 'near', 'edge'],
      [2, 'second'],
      [3, 'late'],
    ],
  );
  assert.deepEqual(layout.neighboursOf(clusters, clusters[0]), [clusters[1]]);
});

test('a cluster has one colour and one cross; a shared mark is one yellow box', () => {
  const clusters = layout.arrange(example());
  const ids = (boxes) => boxes.map(({ id }) => id);
  const boxes = layout.boxesOf(clusters, { centresOnly: false, selected: null });
  const coloured = (colour) => ids(boxes.filter((box) => box.colour.startsWith(colour)));
  assert.deepEqual(coloured(clusters[0].colour), ['centre', 'near', 'edge']);
  assert.deepEqual(coloured(layout.SHARED_COLOUR), ['long']);
  assert.deepEqual(coloured(layout.DROPPED_COLOUR), ['late']);
  const centres = ['centre', 'second', 'late'];
  assert.deepEqual(ids(boxes.filter(({ cross }) => cross)), centres);
  assert.deepEqual(ids(layout.boxesOf(clusters, { centresOnly: true, selected: null })), centres);
});

test('results differ when a mark moves, and not when only their order does', () => {
  const other = example();
  other.marks.reverse();
  other.clusters.reverse()[0].members.reverse();
  assert.ok(layout.isSameResult(example(), other));
  other.marks[0].start += 0.001;
  assert.ok(!layout.isSameResult(example(), other));
});

test('overlaid waveforms share one time axis and one scale, negative up, and keep their gaps', () => {
  const waves = [
    { start: 1, rate: 10, samples: [0, 20] },
    { start: 1.2, rate: 20, samples: [105, null, 95, 100, 100] },
  ];
  const { peak, paths } = overlayPaths(waves, 40, 20);
  assert.equal(peak, 10);
  assert.deepEqual(paths, ['M0.0 0.0L10.0 20.0', 'M20.0 15.0M30.0 5.0L35.0 10.0L40.0 10.0']);
});
