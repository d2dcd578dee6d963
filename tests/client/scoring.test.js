import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';
import { Lineup } from '../../static/classify/lineup.js';
import { MarkBook, newId } from '../../static/mark/mark-book.js';

const mark = (id, channel) => ({ id, recording_id: 5, start: 1, duration: 0.2, channel });

test('a mark is named by a version 4 UUID', () => {
  assert.match(
    newId(randomBytes(16)),
    /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/,
  );
});

test('moving, deleting and restoring a mark numbers each edit and spares its twin', () => {
  const edits = [];
  const book = new MarkBook(3, (edit) => edits.push(edit));
  const twin = { ...mark('b', 'F8-T4'), revision: 1 };
  book.load([{ id: 5 }], [{ ...mark('a', 'F7-T3'), note: 'kept', revision: 4 }, twin], []);
  book.put({ ...book.get('a'), start: 2 });
  book.remove(book.get('a'));
  book.revert('undo', 5);
  book.revert('undo', 5);
  assert.ok(edits.every(({ path }) => path === '/trials/3/annotations/a'));
  assert.deepEqual(
    edits.map(({ method, revision, body }) => [method, revision, body?.start, body?.note]),
    [
      ['PUT', 5, 2, 'kept'],
      ['DELETE', 6, undefined, undefined],
      ['PUT', 7, 2, 'kept'],
      ['PUT', 8, 1, 'kept'],
    ],
  );
  assert.equal(book.get('b'), twin);
  assert.equal(book.can('undo', 5), false);
});

test('unsent edits show over what the server has, unless it has newer ones', () => {
  const edits = [];
  const before = new MarkBook(3, (edit) => edits.push(edit));
  for (const id of 'abc') before.put(mark(id, 'unsent'));
  before.remove(before.get('b'));
  before.finish({ id: 5 }, 1000);
  new MarkBook(33, (edit) => edits.push(edit)).put(mark('d', 'other trial'));

  const after = new MarkBook(3, () => {});
  const stored = [
    { ...mark('b', 'stored'), revision: 1 },
    { ...mark('c', 'stored'), revision: 2 },
  ];
  after.load([{ id: 5, done: false }], stored, edits);
  assert.deepEqual(
    after
      .on(5)
      .map(({ id, channel }) => `${id} ${channel}`)
      .sort(),
    ['a unsent', 'c stored'],
  );
  assert.equal(after.recordings[0].done, true);
});

test('redo retraces undo, until a new change; typing is undone as one', () => {
  const book = new MarkBook(3, () => {});
  book.put(mark('a', 'F7-T3'));
  book.put({ ...book.get('a'), note: 'sh' });
  book.put({ ...book.get('a'), note: 'sharp' }, true);
  const states = ['undo', 'undo', 'redo', 'redo', 'undo'].map((way) => {
    book.revert(way, 5);
    return book.get('a') && (book.get('a').note ?? 'bare');
  });
  assert.deepEqual(states, ['bare', undefined, 'bare', 'sharp', 'bare']);
  book.put(mark('b', 'F8-T4'));
  assert.equal(book.can('redo', 5), false);
});

test('a mark that was deleted on another computer comes back above its tombstone', () => {
  const edits = [];
  const book = new MarkBook(3, (edit) => edits.push(edit));
  book.load([{ id: 5 }], [{ ...mark('a', 'F7-T3'), revision: 1 }], []);
  book.put({ ...book.get('a'), start: 2 });
  book.load([{ id: 5 }], [], []);
  book.load([{ id: 5 }], [], []);
  book.revert('undo', 5);
  assert.equal(edits.at(-1).revision, 4);
});

const UNANSWERED = { class: null, cannot_read: false, confidence: null, criteria: null };
const NORMAL = { class: 'normal' };

/** Items are ids, or objects with one. */
function lineupOf(items, { edits = [], bookmark = {}, order = 'shuffled' } = {}) {
  const lineup = new Lineup({ id: 3, order }, (edit) => edits.push(edit));
  const blank = { ...UNANSWERED, revision: 0, practice: false, flag: null };
  lineup.load(
    items.map((item) => ({ ...blank, ...(item.id ? item : { id: item }) })),
    edits,
  );
  lineup.resume(bookmark);
  return lineup;
}

function answerAll(lineup) {
  const order = [];
  for (; lineup.current; lineup.answer(NORMAL, {})) order.push(lineup.current.id);
  return order;
}

test('skipped items come back at the end with their reading time, also after a reload', () => {
  const edits = [];
  const lineup = lineupOf([10, 20, 30, 40], { edits });
  lineup.setTimeOn(lineup.current, 700);
  lineup.skip();
  lineup.answer({ cannot_read: true }, {});
  lineup.skip();
  const bookmark = JSON.parse(JSON.stringify(lineup.bookmark));
  for (const resumed of [lineupOf([10, 20, 30, 40], { edits, bookmark }), lineup]) {
    assert.deepEqual(answerAll(resumed), [40, 10, 30]);
    assert.equal(edits.at(-2).body.reading_ms, 700);
    assert.equal(resumed.bookmark, null);
  }
});

test('going back to change an answer returns to the first open item; undo restores it', () => {
  const edits = [];
  const lineup = lineupOf([10, 20, 30], { edits });
  lineup.answer({ class: 'normal', confidence: 4 }, { montage: 'average' });
  lineup.answer({ class: 'artifact' }, {});
  lineup.back();
  lineup.back();
  lineup.answer({ cannot_read: true }, {});
  assert.equal(lineup.current.id, 30);
  lineup.undo();
  assert.deepEqual([lineup.current.id, edits.at(-1).revision], [10, 3]);
  const first = {
    class: 'normal',
    confidence: 4,
    montage: 'average',
    display: null,
    reading_ms: 0,
  };
  assert.deepEqual(edits.at(-1).body, { ...UNANSWERED, ...first });
  lineup.undo();
  assert.deepEqual([lineup.current.id, edits.at(-1).revision], [20, 2]);
  assert.deepEqual(edits.at(-1).body, {
    ...UNANSWERED,
    montage: null,
    display: null,
    reading_ms: 0,
  });
  assert.deepEqual(lineup.progress(false), { done: 1, total: 3 });
});

test('use of the split view outlasts a skip, an undo and a reload; undo restores the display', () => {
  const edits = [];
  const first = lineupOf([10, 20], { edits });
  first.noteSplit(first.current);
  first.skip();
  const second = lineupOf([10, 20], { edits, bookmark: { ...first.bookmark, item: 10 } });
  second.answer(NORMAL, { display: { lff: 5, ica_used: false } });
  second.undo();
  lineupOf([10, 20], { edits }).answer(NORMAL, { montage: 'average', display: { lff: 1 } });
  const third = lineupOf([10, 20], { edits });
  third.back();
  third.answer({ class: 'artifact' }, { montage: 'cz', display: { lff: 3 } });
  third.undo();
  const { montage, display } = edits.at(-1).body;
  assert.deepEqual([montage, display], ['average', { lff: 1, ica_used: true }]);
  assert.ok(edits.every(({ body }) => body.display.ica_used));
});

test('a skipped practice item comes back before the real ones', () => {
  const lineup = lineupOf([{ id: 1, practice: true }, { id: 2, practice: true }, 30, 40]);
  lineup.skip();
  lineup.answer(NORMAL, {});
  lineup.skip();
  assert.deepEqual(answerAll(lineup), [1, 30, 40]);
});

test('a run ends with its recording or where time goes back, and is finished before the next', () => {
  const places = [
    [7, 1],
    [7, 5],
    [7, 9],
    [7, 5],
    [8, 6],
    [8, 7],
  ];
  const items = places.map(([recording_id, start], i) => ({ id: i + 1, recording_id, start }));
  const runs = (lineup) =>
    lineup.items.map((item) => (lineup.goTo(item), lineup.run.map(({ id }) => id).join('')));
  assert.deepEqual(runs(lineupOf(items)), [...'123456']);
  const lineup = lineupOf(items, { order: 'by_recording' });
  assert.deepEqual(runs(lineup), ['123', '123', '123', '4', '56', '56']);
  lineup.goTo(lineup.items[2]);
  assert.deepEqual(answerAll(lineup), [3, 1, 2, 4, 5, 6]);
});

test('a withdrawn item leaves the lineup, and a restored one returns at its end', () => {
  const lineup = lineupOf([10, 20, 30]);
  const list = (...ids) =>
    lineup.load(
      ids.map((id) => ({ ...UNANSWERED, id, revision: 0, practice: false })),
      [],
    );
  lineup.answer(NORMAL, {});
  list(30);
  assert.deepEqual([lineup.current.id, lineup.lastAnswered], [30, undefined]);
  list(20, 30);
  assert.deepEqual(answerAll(lineup), [30, 20]);
});

test('a reason stays with its item through an answer and an undo; an answer after a skip says so', () => {
  const edits = [];
  const lineup = lineupOf([10, 20], { edits });
  lineup.skip();
  lineup.explain(lineup.current, 'No field');
  lineup.answer(NORMAL, {});
  lineup.undo();
  assert.deepEqual(
    edits.map(({ body }) => [body.class, body.reason, body.after_skip]),
    [null, 'normal', null].map((name) => [name, 'No field', true]),
  );
});
