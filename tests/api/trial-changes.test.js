// A trial after its creation: editing, copying, archiving, deleting, previewing, and its progress.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, test } from 'node:test';
import { startServer } from '../support/server.js';
import {
  addDataset,
  addTrial,
  clip,
  finish,
  mark,
  markBody,
  openTrial,
  query,
  refused,
} from '../support/study.js';

let server, admin, one, two, three, four, dataset, more;
const clips = (length) => Array.from({ length }, () => clip({ seconds: 4 }));
before(async () => {
  server = await startServer();
  ({ admin } = server);
  [one, two, three, four] = await Promise.all(
    [1, 2, 3, 4].map((n) => server.addUser(`reader${n}`)),
  );
  dataset = await addDataset(admin, clips(12));
  more = await addDataset(admin, clips(6));
});
after(() => server.stop());

const WHOLE = { mode: 'classify_recording' };
const edit = (trial, fields) => admin.ok('PATCH', trial.path, fields);
const tryEdit = (trial, fields) => admin.send('PATCH', trial.path, fields);
const ids = (rows) => rows.map(({ id }) => id);
const handOf = async (scorer, trial) => ids(await scorer.list(`${trial.path}/recordings?limit=5`));
const itemsOf = (scorer, trial) => scorer.list(`${trial.path}/items`);
const answer = (scorer, trial, item, fields) =>
  scorer.put(`${trial.path}/items/${item.id}/classification`, { class: 'normal', ...fields });
const times = (list, value) => list.filter((other) => other === value).length;
const repeatsIn = (items) => items.length - new Set(items.map((item) => item.recording_id)).size;

test('classes take colours and keys, and lock at the first answer', async () => {
  const classes = [
    'none',
    { name: 'mild', key: '1', colour: '#ABCDEF' },
    { name: 'marked', key: 'Q' },
  ];
  const trial = await openTrial(admin, [one], { dataset, ...WHOLE, classes, ordered: true });
  assert.deepEqual([trial.classes, trial.ordered], [['none', 'mild', 'marked'], true]);
  assert.deepEqual(
    trial.class_styles.map(({ key }) => key),
    ['2', '1', 'q'],
  );
  assert.equal(trial.class_styles[1].colour, '#abcdef');
  for (const [bad, cause] of [
    [{ key: 'm' }, /reading screens keep/],
    [{ key: '' }, /must be one of/],
    [{ key: '5' }, /Two classes/],
    [{ colour: 'red;x' }, /like #/],
  ]) {
    const list = [
      { name: 'a', key: '5' },
      { name: 'b', ...bad },
    ];
    await refused(tryEdit(trial, { classes: list }), 400, 'bad_classes', cause);
  }
  await refused(tryEdit(trial, { classes: ['a', 2] }), 400, 'bad_field');
  const limits = { lff: [1], seconds: [10] };
  const renamed = await edit(trial, { classes: ['normal', 'marked'], display_limits: limits });
  assert.deepEqual(renamed.class_styles[1], trial.class_styles[2]);
  await refused(tryEdit(trial, { repeat_fraction: 0.5 }), 409, 'setting_locked', /opened/);

  await answer(one, trial, (await itemsOf(one, trial))[0]);
  await refused(
    tryEdit(trial, { name: 'x', classes: ['marked', 'normal'] }),
    409,
    'classes_locked',
  );
  await refused(tryEdit(trial, { display_limits: {} }), 409, 'setting_locked', /answers/);
  const restyled = await edit(trial, {
    instructions: 'Look twice.',
    display_limits: { seconds: [10], lff: [1] },
    classes: [{ name: 'normal', key: 'q' }, 'marked'],
  });
  assert.deepEqual([restyled.name, restyled.instructions], ['Trial', 'Look twice.']);
  assert.deepEqual(
    restyled.class_styles.map(({ key }) => key),
    ['q', '1'],
  );
  assert.equal((await itemsOf(one, trial))[0].class, 'normal');
});

test('a draft takes any change, and a copy has the settings but no answers', async () => {
  const trial = await addTrial(admin, [one, two], { dataset, readers_per_recording: 3 });
  await refused(admin.send('POST', `${trial.path}/open`), 409, 'too_few_scorers');
  await refused(tryEdit(trial, { practice_items: 1 }), 400, 'bad_trial');
  const settings = {
    ...WHOLE,
    dataset_ids: [more.id],
    readers_per_recording: null,
    repeat_fraction: 0.5,
  };
  await edit(trial, {
    ...settings,
    scorer_ids: [two.id, three.id],
    classes: [{ name: 'normal', key: 'p' }, 'slow'],
  });
  await admin.post(`${trial.path}/recordings`, { recording_ids: [dataset.recordings[0]] });
  const opened = await admin.post(`${trial.path}/open`);
  await answer(two, trial, (await itemsOf(two, trial))[0]);
  const copy = await admin.post(`${trial.path}/copy`);
  for (const [name, value] of Object.entries(settings)) assert.deepEqual(copy[name], value);
  assert.deepEqual(copy.class_styles, opened.class_styles);
  assert.deepEqual(
    [copy.name, copy.state, copy.recordings, copy.has_answers, ids(copy.scorers)],
    ['Trial (copy)', 'draft', 7, false, [two.id, three.id]],
  );
});

test('with two readers a recording, each reaches only their share, which follows who joins and leaves', async () => {
  const own = await addDataset(admin, clips(12));
  const trial = await openTrial(admin, [one, two, three], {
    dataset: own,
    readers_per_recording: 2,
  });
  const hands = (readers) => Promise.all(readers.map((reader) => handOf(reader, trial)));
  const first = await hands([one, two, three]);
  for (const [a, b] of [
    [0, 1],
    [0, 2],
    [1, 2],
  ]) {
    assert.equal(first[a].filter((id) => first[b].includes(id)).length, 4);
  }
  const foreign = own.recordings.find((id) => !first[0].includes(id));
  const body = markBody(trial, { recording_id: foreign });
  await refused(one.send('GET', `/recordings/${foreign}`), 404, 'not_found');
  await refused(one.send('PUT', `${trial.path}/recordings/${foreign}/done`), 404, 'not_found');
  await refused(
    one.send('PUT', `${trial.path}/annotations/${randomUUID()}`, body),
    404,
    'not_found',
  );

  const [done, marked, seen] = first[0].slice(-3);
  await finish(one, trial, [done]);
  await mark(one, trial, { recording_id: marked });
  await one.put(`/preferences/visit.${trial.id}.${seen}`, { value: { start: 0 } });
  await admin.put(`${trial.path}/scorers/${four.id}`);
  const second = await hands([one, two, three, four]);
  assert.deepEqual(
    second.map((hand) => hand.length),
    [6, 6, 6, 6],
  );
  for (const id of own.recordings) assert.equal(times(second.flat(), id), 2);
  first.forEach((hand, i) =>
    assert.deepEqual(
      second[i],
      hand.filter((id) => second[i].includes(id)),
    ),
  );
  for (const id of [first[0][0], done, marked, seen]) assert.ok(second[0].includes(id));

  const { scorers } = await admin.delete(`${trial.path}/scorers/${one.id}?hand_over=true`);
  assert.deepEqual([scorers[0].left, scorers[0].done], [true, 1]);
  assert.deepEqual(await handOf(one, trial), [done, marked]);
  assert.equal((await one.list(`${trial.path}/annotations`)).length, 1);
  const third = await hands([two, three, four]);
  for (const id of own.recordings) assert.equal(times(third.flat(), id), id === done ? 1 : 2);
  third.forEach((hand, i) => assert.deepEqual(hand.slice(0, 6), second[i + 1]));
});

test('added recordings come after what each scorer has, with their share of repeats', async () => {
  const options = { dataset, ...WHOLE, repeat_fraction: 0.5, practice_items: 2 };
  const trial = await openTrial(admin, [one, two], options);
  await answer(one, trial, (await itemsOf(one, trial))[0]);
  const before = await itemsOf(one, trial);
  const add = (body) => admin.send('POST', `${trial.path}/recordings`, body);
  await refused(add({ dataset_ids: [more.id], recording_ids: [9999] }), 400, 'unknown_id');
  await refused(add({}), 400, 'bad_field');
  await add({ dataset_ids: [more.id] });
  assert.equal((await add({ recording_ids: more.recordings })).body.recordings, 18);
  const items = await itemsOf(one, trial);
  assert.deepEqual(items.slice(0, before.length), before);
  assert.deepEqual([repeatsIn(before), repeatsIn(items), items.length], [5, 8, 26]);
  const order = items.map((item) => item.recording_id);
  order.forEach((id, i) => assert.ok(order.indexOf(id) === i || i - order.indexOf(id) >= 5));
});

test('items are shared out too, practice going to everyone, and answers outlast a departure', async () => {
  const options = {
    dataset,
    ...WHOLE,
    practice_items: 3,
    repeat_fraction: 0.4,
    readers_per_recording: 2,
  };
  const trial = await openTrial(admin, [one, two], options);
  const counted = (items) => [
    ...new Set(items.filter((item) => !item.practice).map((item) => item.recording_id)),
  ];
  const all = (readers) => Promise.all(readers.map((reader) => itemsOf(reader, trial)));
  const last = (await itemsOf(one, trial)).at(-1);
  await answer(one, trial, last);
  await admin.put(`${trial.path}/scorers/${three.id}`);
  for (const items of await all([one, two, three])) {
    assert.deepEqual(
      items.slice(0, 4).map((item) => item.practice),
      [true, true, true, false],
    );
    assert.equal(counted(items).length, 6);
  }
  await admin.delete(`${trial.path}/scorers/${one.id}?hand_over=true`);
  const [left, ...staying] = await all([one, two, three]);
  assert.deepEqual(counted(left), [last.recording_id]);
  assert.equal(left.find(({ id }) => id === last.id).class, 'normal');
  assert.ok(staying.flatMap(counted).length >= 17);
  const { scorers } = await admin.put(`${trial.path}/scorers/${one.id}`);
  assert.ok(!scorers[0].left && counted(await itemsOf(one, trial)).length >= 5);
});

test('progress gives times and a pace, and no counts of marks to one who is still reading', async () => {
  const own = await addDataset(
    admin,
    [4, 4, 10].map((seconds) => clip({ seconds })),
    '=spike.edf',
  );
  const trial = await openTrial(admin, [one, admin], { dataset: own });
  const [a, b, c] = own.recordings;
  const read = (id, reading_ms) => one.put(`${trial.path}/recordings/${id}/done`, { reading_ms });
  await mark(one, trial, { recording_id: c });
  await read(a, 10_000);
  assert.equal((await one.get(trial.path)).seconds_left, null);
  await read(b, 30_000);
  assert.equal((await one.get(trial.path)).seconds_left, 50);
  assert.equal((await admin.get(trial.path)).seconds_left, null);
  await refused(one.send('GET', `${trial.path}/progress`), 403, 'forbidden');

  const cells = ({ scorers }) =>
    scorers[1].cells.map((cell) => [cell.state, cell.marks, cell.reading_ms]);
  const csv = async () => String(await admin.get(`${trial.path}/progress?format=csv`));
  const veiled = await admin.get(`${trial.path}/progress`);
  assert.deepEqual(
    cells(veiled),
    ['done', 'done', 'waiting'].map((state) => [state, null, null]),
  );
  assert.deepEqual([veiled.scorers[1].marks, veiled.recordings[0].name], [null, null]);
  assert.ok((await csv()).includes(`reader1,${c},,waiting,,,,,\r\n`));
  assert.equal((await admin.get(`${trial.path}/contents`)).marks, null);
  await finish(admin, trial);
  assert.ok((await admin.get(`${trial.path}/progress`)).veiled);
  assert.equal((await admin.get(trial.path)).unblinded, false);

  await admin.post(`${trial.path}/close`);
  assert.deepEqual(cells(await admin.get(`${trial.path}/progress`)), [
    ['done', 0, 10_000],
    ['done', 0, 30_000],
    ['begun', 1, null],
  ]);
  assert.ok((await csv()).includes(`reader1,${b},'=spike.edf,done,1,1,0,30000,20`));
  const [row] = (await admin.get(`${trial.path}/progress?cells=false&scorer_id=${one.id}`)).scorers;
  assert.deepEqual([row.cells, row.reading_ms, row.marks], [undefined, 40_000, 1]);
  assert.ok(Math.abs(Date.parse(row.last_activity) - Date.now()) < 600_000);
});

test('a preview of a draft stores nothing', async () => {
  const trial = await addTrial(admin, [one], {
    dataset,
    ...WHOLE,
    practice_items: 2,
    repeat_fraction: 0.5,
  });
  const tables = ['scorers', 'trial_scorers', 'items', 'showings', 'readings', 'audit_log'];
  const sizes = () =>
    query(server, `SELECT ${tables.map((name) => `(SELECT count(*) FROM ${name})`)}`);
  const before = sizes();
  const { items } = await admin.get(`${trial.path}/preview`);
  assert.deepEqual([items.length, repeatsIn(items), sizes()], [17, 5, before]);
  await admin.post(`${trial.path}/open`);
  const practice = (list) => new Set(list.slice(0, 2).map((item) => item.recording_id));
  assert.deepEqual(practice(await itemsOf(one, trial)), practice(items));
});

test('a trial can be archived and restored, and deleted once nothing is built on it', async () => {
  const marking = await openTrial(admin, [one, two], { files: clips(1), name: 'Marking' });
  for (const scorer of [one, two]) await mark(scorer, marking);
  const clustering = await admin.post(`${marking.path}/clusterings`, {});
  const trial = await openTrial(admin, [one], { clustering_id: clustering.id, name: 'Second' });
  const [item] = await itemsOf(one, trial);
  await answer(one, trial, item);
  await one.put(`${trial.path}/items/${item.id}/flag`, { reason: 'Noisy' });
  const adding = admin.send('POST', `${trial.path}/recordings`, { dataset_ids: [more.id] });
  await refused(adding, 409, 'recordings_fixed');
  assert.equal((await admin.get(`${trial.path}/preview`)).items[0].start, 1);
  await admin.put(`${marking.path}/scorers/${admin.id}`);
  await refused(admin.send('GET', `${trial.path}/preview`), 403, 'blinded');

  const listed = async (who, filter = '') =>
    ids(await who.list(`/trials${filter}`)).includes(marking.id);
  assert.equal((await admin.put(`${marking.path}/archive`)).state, 'closed');
  const lists = [
    listed(admin),
    listed(one),
    listed(one, '?archived=any'),
    listed(admin, '?archived=true'),
  ];
  assert.deepEqual(await Promise.all(lists), [false, false, false, true]);
  assert.equal((await admin.list(`${marking.path}/annotations`)).length, 2);
  await refused(admin.send('POST', `${marking.path}/open`), 409, 'trial_archived');
  await admin.delete(`${marking.path}/archive`);
  assert.ok(await listed(one));

  const contents = await admin.get(`${marking.path}/contents`);
  assert.deepEqual([contents.marks, contents.clusterings, contents.dependants], [2, 1, ['Second']]);
  await refused(
    admin.send('DELETE', `${marking.path}?confirm=true`),
    409,
    'trial_in_use',
    /Second/,
  );
  await refused(admin.send('DELETE', trial.path), 409, 'trial_not_draft', /confirm=true/);
  for (const { path } of [trial, marking]) {
    await admin.delete(`${path}?confirm=true`);
    await refused(admin.send('GET', path), 404, 'not_found');
  }
  const kept = (table, also = '1') =>
    query(
      server,
      `SELECT 1 FROM ${table} WHERE trial_id IN (${trial.id}, ${marking.id}) AND ${also}`,
    ).length;
  assert.deepEqual(
    [
      kept('annotation_history'),
      kept('classification_history'),
      kept('audit_log', "action = 'delete_trial'"),
    ],
    [2, 1, 2],
  );
});

test('training keeps its source from deletion, and a second round fixes the panel', async () => {
  const source = await openTrial(admin, [one, two], { files: clips(3), ...WHOLE });
  for (const [scorer, odd] of [
    [one, 'normal'],
    [two, 'artifact'],
  ]) {
    for (const item of await itemsOf(scorer, source)) {
      await answer(scorer, source, item, {
        class: item.recording_id === source.recordings[0] ? odd : 'normal',
      });
    }
  }
  const gold = await admin.post(`${source.path}/gold-standards`, { name: 'Panel' });
  await admin.post(`${source.path}/rounds`, { rule: 'not_unanimous' });
  await refused(admin.send('PUT', `${source.path}/scorers/${three.id}`), 409, 'panel_fixed');
  const training = await addTrial(admin, [three], { dataset });
  await edit(training, { ...WHOLE, dataset_ids: [], gold_id: gold.id });
  const copy = await admin.post(`${training.path}/copy`, { name: 'Again' });
  assert.deepEqual([copy.gold_id, copy.recordings], [gold.id, 3]);
  await admin.post(`${training.path}/open`);
  const [item] = await itemsOf(three, training);
  await answer(three, training, item, { class: 'epileptiform' });
  await three.post(`${training.path}/items/${item.id}/feedback`);
  await refused(admin.send('DELETE', `${source.path}?confirm=true`), 409, 'trial_in_use');
  for (const { id } of [training, copy, source]) await admin.delete(`/trials/${id}?confirm=true`);
  assert.equal((await admin.get(`/gold-standards/${gold.id}`)).trial_id, null);
});

test('a preview shows the first round after it has ended, and leaves the rounds alone', async () => {
  const fields = { files: clips(2), mode: 'classify_recording', classes: ['normal', 'abnormal'] };
  const trial = await openTrial(admin, [one, two], fields);
  for (const [i, scorer] of [one, two].entries())
    for (const { id } of await itemsOf(scorer, trial))
      await scorer.put(`${trial.path}/items/${id}/classification`, { class: fields.classes[i] });
  await admin.post(`${trial.path}/rounds`, { rule: 'not_unanimous' });
  const rounds = await admin.list(`${trial.path}/rounds`);
  assert.equal((await admin.get(`${trial.path}/preview`)).items.length, 2);
  assert.deepEqual(await admin.list(`${trial.path}/rounds`), rounds);
});
