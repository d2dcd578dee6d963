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
  book.put({ ...book.get('a'), start: 2 }, {});
  book.remove(book.get('a'));
  book.undo(5, {});
  book.undo(5, {});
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
  assert.equal(book.canUndo(5), false);
});

test('unsent edits show over what the server has, unless it has newer ones', () => {
  const edits = [];
  const before = new MarkBook(3, (edit) => edits.push(edit));
  for (const id of 'abc') before.put(mark(id, 'unsent'), {});
  before.remove(before.get('b'));
  before.finish({ id: 5 }, 1000);
  new MarkBook(33, (edit) => edits.push(edit)).put(mark('d', 'other trial'), {});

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

function lineupOf(ids, { edits = [], skipped = [] } = {}) {
  const lineup = new Lineup(3, (edit) => edits.push(edit));
  lineup.load(
    ids.map((id) => ({ id, class: null, revision: 0 })),
    edits,
    skipped,
  );
  return lineup;
}

test('skipped items come back at the end, also after a reload', () => {
  const edits = [];
  const lineup = lineupOf([10, 20, 30, 40], { edits });
  lineup.skip();
  lineup.answer('normal', {});
  lineup.skip();
  for (const resumed of [lineupOf([10, 20, 30, 40], { edits, skipped: lineup.skipped }), lineup]) {
    const order = [];
    for (; resumed.current; resumed.answer('normal', {})) order.push(resumed.current.id);
    assert.deepEqual(order, [40, 10, 30]);
  }
});

test('going back to change an answer returns to the first open item; undo restores it', () => {
  const edits = [];
  const lineup = lineupOf([10, 20, 30], { edits });
  lineup.answer('normal', { reading_ms: 900 });
  lineup.answer('artifact', {});
  lineup.back();
  lineup.back();
  lineup.answer('epileptiform', {});
  assert.equal(lineup.current.id, 30);
  lineup.undo();
  assert.deepEqual(lineup.current, { id: 10, class: 'normal', revision: 3 });
  assert.deepEqual(edits.at(-1).body, { class: 'normal', reading_ms: 900 });
  lineup.undo();
  assert.deepEqual(lineup.current, { id: 20, class: null, revision: 2 });
  assert.deepEqual(edits.at(-1).body, { class: null });
  assert.equal(lineup.answered, 1);
});
