// What a trial can ask of its scorers beyond a class, and keep from them.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { MONTAGES } from '../../static/viewer/montage-data.js';
import { startServer } from '../support/server.js';
import { addDataset, addTrial, clip, mark, openTrial, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [a, b] = [await server.addUser('a'), await server.addUser('b')];

// Twelve events, four on each of three clips.
const marking = await openTrial(admin, [a], { files: [clip(), clip(), clip()] });
for (const recording_id of marking.recordings) {
  for (let start = 0; start < 4; start++) await mark(a, marking, { recording_id, start });
}
const clustering_id = (await admin.post(`${marking.path}/clusterings`, { min_scorers: 1 })).id;
const eventOf = (item) => `${item.recording_id}:${item.start}`;
const itemsOf = (scorer, trial) => scorer.list(`${trial.path}/items`);
const answerPath = (trial, item) => `${trial.path}/items/${item.id}/classification`;

test('practice items come first, are the same for all, are not repeated and do not count', async () => {
  const trial = await openTrial(admin, [a, b], {
    clustering_id,
    practice_items: 3,
    repeat_fraction: 1,
  });
  const lists = [await itemsOf(a, trial), await itemsOf(b, trial)];
  const practice = lists[0].slice(0, 3).map(eventOf).sort();
  for (const [s, items] of lists.entries()) {
    assert.deepEqual(
      items.map((item) => item.practice),
      [...Array(3).fill(true), ...Array(18).fill(false)],
    );
    assert.deepEqual(
      items.filter((item) => practice.includes(eventOf(item))),
      items.slice(0, 3),
    );
    for (const item of items) {
      // They disagree on every practice item, and on no other.
      const name = ['normal', 'artifact'][item.practice ? s : item.recording_id % 2];
      await [a, b][s].put(answerPath(trial, item), { class: name });
    }
  }
  const { items, raw_agreement, left_out } = await admin.get(`${trial.path}/reports/kappa`);
  assert.deepEqual([items, raw_agreement.value, left_out], [9, 1, { cannot_read: 0, practice: 3 }]);

  const all = await addTrial(admin, [a], { clustering_id, practice_items: 12 });
  await refused(admin.send('POST', `${all.path}/open`), 409, 'empty_trial', /12 items/);
});

test('by recording, no repeat breaks into a run', async () => {
  const options = { clustering_id, order: 'by_recording', repeat_fraction: 0.5 };
  const events = (await itemsOf(a, await openTrial(admin, [a], options))).map(eventOf);
  assert.equal(new Set(events.slice(0, 12)).size, 12);
  assert.deepEqual(events.slice(12), events.slice(0, 6));
});

test('"cannot read" is done, and is missing data', async () => {
  const trial = await openTrial(admin, [a, b], { clustering_id });
  const [item] = await itemsOf(a, trial);
  const twin = (await itemsOf(b, trial)).find((other) => eventOf(other) === eventOf(item));
  await refused(
    a.send('PUT', answerPath(trial, item), { class: 'normal', cannot_read: true }),
    400,
    'bad_field',
  );
  const stored = await a.put(answerPath(trial, item), { cannot_read: true, revision: 1 });
  assert.deepEqual([stored.class, stored.cannot_read], [null, true]);
  await refused(
    a.send('PUT', answerPath(trial, item), { class: null, revision: 1 }),
    409,
    'stale_revision',
  );
  await b.put(answerPath(trial, twin), { class: 'normal' });
  assert.equal((await a.get(trial.path)).progress.done, 1);
  const report = await admin.get(`${trial.path}/reports/kappa`);
  assert.deepEqual([report.pairs[0].items, report.left_out.cannot_read], [0, 1]);
});

test('confidence, criteria, display and flags reach the analyst, as JSON and as CSV', async () => {
  const trial = await openTrial(admin, [a, b], {
    clustering_id,
    ask_confidence: true,
    ask_criteria: true,
  });
  const [item, flagged] = await itemsOf(a, trial);
  const put = (fields) =>
    a.send('PUT', answerPath(trial, item), { class: 'epileptiform', ...fields });
  for (const confidence of [0, 6]) await refused(put({ confidence }), 400, 'bad_field', /1 to 5/);
  await refused(put({ criteria: ['pointy'] }), 400, 'bad_field', /slow_wave/);
  assert.deepEqual((await put({ criteria: [] })).body.criteria, []);
  const display = { lff: 1, hff: 70, notch: null, sensitivity: 7, seconds: 10, ica_used: false };
  const given = {
    confidence: 4,
    criteria: ['sharp_shape', 'field'],
    montage: 'average',
    display,
    reading_ms: 1500,
  };
  await put(given);
  const [own] = await itemsOf(a, trial);
  assert.deepEqual([own.answer_montage, own.display], ['average', display]);
  const flagPath = `${trial.path}/items/${flagged.id}/flag`;
  await refused(b.send('PUT', flagPath, { reason: 'x' }), 404, 'not_found');
  assert.equal((await a.put(flagPath, { reason: '=loose lead' })).flag, '=loose lead');

  const rows = await admin.list(`${trial.path}/classifications`);
  const row = rows.find((each) => each.class);
  assert.deepEqual(
    [rows.length, row],
    [2, { ...row, ...given, scorer: 'a', start: item.start, repeat: false }],
  );
  assert.deepEqual((await admin.list(`${trial.path}/classifications?flagged=true`)).map(eventOf), [
    eventOf(flagged),
  ]);
  assert.ok((await itemsOf(b, trial)).every((each) => !each.flag && !each.confidence));

  const csv = (await admin.get(`${trial.path}/classifications?format=csv`)).toString().trim();
  const [header, ...lines] = csv.split('\r\n').map((line) => line.split(','));
  const records = lines.map((cells) =>
    Object.fromEntries(header.map((name, i) => [name, cells[i]])),
  );
  const { confidence, hff, notch, sharp_shape, slow_wave, field } = records.find(
    (each) => each.class,
  );
  assert.deepEqual(
    [confidence, hff, notch, sharp_shape, slow_wave, field],
    ['4', '70.0', '', 'TRUE', 'FALSE', 'TRUE'],
  );
  assert.deepEqual(
    records.filter((each) => !each.class).map((each) => [each.flag, each.field]),
    [["'=loose lead", '']],
  );

  assert.equal((await admin.get(trial.path)).flags, 1);
  await a.delete(flagPath);
  assert.equal((await admin.get(trial.path)).flags, 0);
});

test('display limits are checked, and reach the scorer', async () => {
  const display_limits = {
    montage: MONTAGES.map(({ id }) => id),
    lff: [0.53, null],
    seconds: [10],
  };
  const trial = await openTrial(admin, [a], { dataset: marking.dataset, display_limits });
  assert.deepEqual((await a.get(trial.path)).display_limits, display_limits);
  for (const [limits, cause] of [
    [{ montage: ['banana'] }, /double_banana/],
    [{ sensitivity: [] }, /sensitivity/],
    [{ sensitivity: [null] }, /sensitivity/],
    [{ lff: 1 }, /lff/],
    [{ gain: [7] }, /gain/],
    [{ split_view: 'no' }, /split_view/],
  ]) {
    const body = {
      name: 'x',
      mode: 'annotate',
      dataset_ids: [marking.dataset.id],
      display_limits: limits,
    };
    await refused(admin.send('POST', '/trials', body), 400, 'bad_field', cause);
  }
});

test('the stricter of two trials decides on age and the split view', async () => {
  const dates = {
    patient: 'X F 02-MAY-1990 X',
    recording: 'Startdate 03-AUG-2019 X X X',
    date: '03.08.19',
  };
  const dataset = await addDataset(admin, [clip(dates)]);
  const path = `/recordings/${dataset.recordings[0]}`;
  const seenBy = async (user) => [
    (await user.get(path)).age_months,
    (await user.send('POST', `${path}/ica`, { start: 0, duration: 2 })).status,
  ];
  await openTrial(admin, [a, b], { dataset });
  const strict = await openTrial(admin, [a], {
    dataset,
    hide_age_and_state: true,
    display_limits: { split_view: false },
  });
  assert.deepEqual(
    [await seenBy(a), await seenBy(b), await seenBy(admin)],
    [
      [null, 403],
      [348, 200],
      [348, 200],
    ],
  );
  await admin.post(`${strict.path}/close`);
  assert.deepEqual(await seenBy(a), [348, 200]);
});

test("preferences are each user's own", async () => {
  const value = { montages: [{ name: '<b>µ</b>', rows: ['F7-T3'] }], sensitivity: 7.5 };
  await a.put('/preferences/display', { value });
  await a.put('/preferences/visit.1.2', { value: false });
  await b.delete('/preferences/display');
  await a.delete('/preferences/visit.1.2');
  assert.deepEqual(
    [await a.list('/preferences'), await b.list('/preferences')],
    [[{ name: 'display', value }], []],
  );
  await refused(a.send('PUT', '/preferences/a%20b', { value }), 400, 'bad_name');
  await refused(a.send('PUT', '/preferences/big', { value: 'x'.repeat(70000) }), 413, 'too_large');
});

test('a repeat that overtakes its skipped first showing takes its place', async () => {
  const trial = await openTrial(admin, [a], { clustering_id, repeat_fraction: 1 });
  const items = await itemsOf(a, trial);
  const repeat = items.findLast((item) => eventOf(item) === eventOf(items[0]));
  await a.put(answerPath(trial, repeat), { class: 'normal', after_skip: true });
  await a.put(answerPath(trial, items[0]), { class: 'artifact', after_skip: true });
  const rows = await admin.list(`${trial.path}/classifications`);
  assert.deepEqual(
    rows.map((row) => [row.class, row.repeat]),
    [
      ['artifact', true],
      ['normal', false],
    ],
  );
});
