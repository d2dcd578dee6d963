import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OutboxQueue } from '../../static/lib/outbox-queue.js';

class MemoryStorage extends Map {
  get length() {
    return this.size;
  }
  key = (i) => [...this.keys()][i];
  reads = 0;
  getItem = (key) => (this.reads++, this.get(key) ?? null);
  setItem = (key, value) => this.set(key, value);
  removeItem = (key) => this.delete(key);
}

const OFFLINE = { status: 0, code: 'unreachable' };
const CLOSED = { status: 409, code: 'trial_not_open', message: 'The trial is closed.' };

/** A queue whose requests fail with whatever `failure(path, body)` gives. */
function outbox(t, { storage = new MemoryStorage(), userId = 1, failure } = {}) {
  const box = { storage, failure, sent: [], heard: [] };
  const send = async (method, path, body) => {
    const error = await box.failure?.(path, body);
    if (error) throw error;
    box.sent.push([method, path, body?.revision].filter(Boolean).join(' '));
  };
  const onEdit = (entry) => box.heard.push(entry.path);
  box.queue = new OutboxQueue({ userId, storage, send, onChange() {}, onEdit });
  t.after(() => box.queue.stop());
  return box;
}

/** Lets a tab find, and send, what another has put in their storage. */
function catchUp({ queue }) {
  queue.shelf.scan();
  return queue.flush();
}

const BROKEN = { status: 500, code: 'internal', message: 'Something failed.' };
const mark = (path, revision) => ({ method: 'PUT', path, body: {}, revision, group: 'r1' });
const done = { method: 'PUT', path: '/done', body: {}, group: 'r1', completesGroup: true };

test('edits outlast an outage and a reload, and go in order, under their own user', async (t) => {
  const before = outbox(t, { failure: () => OFFLINE });
  const deletion = { method: 'DELETE', path: '/a', revision: 2 };
  for (const edit of [mark('/a', 1), mark('/b', 1), deletion, done]) await before.queue.add(edit);
  assert.match(before.queue.trouble, /cannot be reached/);
  before.queue.stop();

  const other = outbox(t, { storage: before.storage, userId: 11 });
  await other.queue.flush();
  assert.deepEqual(other.sent, []);

  const after = outbox(t, { storage: before.storage });
  await after.queue.flush();
  assert.deepEqual(after.sent, ['PUT /a 1', 'PUT /b 1', 'DELETE /a?revision=2', 'PUT /done']);
  assert.equal(before.storage.size, 0);
});

test('trouble that may pass is retried, not taken for a refusal', async (t) => {
  const proxy = { status: 404, code: 'http', message: 'The server answered 404.' };
  for (const error of [
    { status: 401 },
    { status: 503, message: 'Busy.' },
    proxy,
    new SyntaxError(),
  ]) {
    const box = outbox(t, { failure: () => error });
    await box.queue.add(mark('/a', 1));
    assert.ok(box.queue.trouble);
    box.failure = null;
    await box.queue.flush();
    assert.deepEqual(box.sent, ['PUT /a 1']);
  }
});

test('a refused mark is kept and holds back its "done", but nothing else', async (t) => {
  const box = outbox(t, { failure: (path) => path === '/a' && CLOSED });
  for (const edit of [mark('/a', 1), mark('/b', 1), done]) await box.queue.add(edit);
  assert.deepEqual(box.sent, ['PUT /b 1']);
  assert.deepEqual(
    box.queue.shelf.entries().map(({ refusal }) => refusal),
    [CLOSED.message, undefined],
  );
  box.failure = null;
  await box.queue.retryRefused();
  assert.deepEqual(box.sent, ['PUT /b 1', 'PUT /a 1', 'PUT /done']);
});

test('an edit that lost to another window can be sent again above it', async (t) => {
  const stale = { status: 409, code: 'stale_revision', stored: { revision: 7 } };
  const box = outbox(t, { failure: (path, body) => body.revision <= 7 && stale });
  await box.queue.add(mark('/a', 2));
  await box.queue.add(mark('/a', 3));
  assert.deepEqual(
    box.queue.shelf.entries().map(({ revision }) => revision),
    [3],
  );
  await box.queue.retryRefused();
  assert.deepEqual(box.sent, ['PUT /a 8']);
});

test('a late copy of what another tab has sent is no refusal', async (t) => {
  const other = outbox(t);
  const failure = () => catchUp(other).then(() => CLOSED);
  const slow = outbox(t, { storage: other.storage, failure });
  await slow.queue.add(mark('/a', 1));
  assert.deepEqual([other.sent, slow.queue.shelf.entries()], [['PUT /a 1'], []]);
});

test('edits still go out when the storage is full or forbidden', async (t) => {
  const full = Object.assign(new MemoryStorage(), { setItem: () => assert.fail('full') });
  for (const storage of [full, null]) {
    const box = outbox(t, { storage, failure: () => OFFLINE });
    await box.queue.add(mark('/a', 1));
    assert.ok(box.queue.shelf.isVolatile);
    box.failure = null;
    await box.queue.flush();
    assert.deepEqual([box.sent, box.queue.shelf.isVolatile], [['PUT /a 1'], false]);
  }
});

test('edits that keep failing hold up only their own "done"', async (t) => {
  const box = outbox(t, { failure: () => OFFLINE });
  const otherDone = { ...done, path: '/done2', group: 'r2' };
  const broken = ['/a', '/b', '/c', '/d'].map((path) => mark(path, 1));
  for (const edit of [...broken, done, { ...mark('/fine', 1), group: 'r2' }, otherDone]) {
    await box.queue.add(edit);
  }
  box.failure = (path) => path.length === 2 && BROKEN;
  await box.queue.flush();
  await box.queue.flush();
  assert.deepEqual(box.sent, ['PUT /fine 1', 'PUT /done2']);
  assert.equal(box.queue.trouble, BROKEN.message);
  box.failure = null;
  await box.queue.flush();
  assert.deepEqual([box.sent.length, box.sent.at(-1), box.queue.trouble], [7, 'PUT /done', null]);
});

test('a failing edit never goes out after its successor', async (t) => {
  const box = outbox(t, { failure: (path, body) => body && BROKEN });
  await box.queue.add(done);
  await box.queue.add({ method: 'DELETE', path: '/done', group: 'r1' });
  box.failure = null;
  await box.queue.flush();
  assert.deepEqual([box.sent, box.storage.size, box.queue.trouble], [['DELETE /done'], 0, null]);
});

test('discarding a refused mark lets its "done" go', async (t) => {
  const box = outbox(t, { failure: (path) => path === '/a' && CLOSED });
  for (const edit of [mark('/a', 1), done]) await box.queue.add(edit);
  await box.queue.discard(box.queue.shelf.entries()[0].key);
  assert.deepEqual([box.sent, box.storage.size], [['PUT /done'], 0]);
});

test('a long backlog costs a few reads of the storage for each edit', async (t) => {
  const box = outbox(t, { failure: () => OFFLINE });
  for (let i = 0; i < 500; i++) await box.queue.add(mark(`/${i}`, 1));
  box.failure = null;
  await box.queue.flush();
  assert.equal(box.sent.length, 500);
  assert.ok(box.storage.reads <= 5 * 500, `${box.storage.reads} reads`);
});

test('a late copy of an edit without a revision is followed by its successor', async (t) => {
  const other = outbox(t);
  const slow = outbox(t, { storage: other.storage });
  slow.failure = async () => {
    slow.failure = null;
    await catchUp(other);
    const sending = other.queue.add({ method: 'DELETE', path: '/done' });
    const [[key, newValue]] = other.storage;
    await sending;
    slow.queue.onStorage({ key, newValue });
  };
  await slow.queue.add(done);
  assert.deepEqual(slow.sent, ['PUT /done', 'DELETE /done']);
  assert.deepEqual([slow.heard, other.storage.size], [['/done', '/done'], 0]);
});

test('clearing the storage does not pass for saving', async (t) => {
  const box = outbox(t, { failure: () => OFFLINE });
  await box.queue.add(mark('/a', 1));
  box.storage.clear();
  box.queue.onStorage({ key: null, newValue: null });
  box.failure = null;
  await box.queue.flush();
  assert.deepEqual(box.sent, ['PUT /a 1']);
});
