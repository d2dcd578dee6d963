import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OutboxQueue } from '../../static/lib/outbox-queue.js';

class MemoryStorage extends Map {
  get length() {
    return this.size;
  }
  key = (i) => [...this.keys()][i];
  getItem = (key) => this.get(key) ?? null;
  setItem = (key, value) => this.set(key, value);
  removeItem = (key) => this.delete(key);
}

const OFFLINE = { status: 0, code: 'unreachable' };
const CLOSED = { status: 409, code: 'trial_not_open', message: 'The trial is closed.' };

/** A queue whose requests fail with whatever `failure(path, body)` gives. */
function outbox(t, { storage = new MemoryStorage(), userId = 1, failure } = {}) {
  const box = { storage, failure, sent: [] };
  const send = async (method, path, body) => {
    const error = await box.failure?.(path, body);
    if (error) throw error;
    box.sent.push([method, path, body?.revision].filter(Boolean).join(' '));
  };
  box.queue = new OutboxQueue({ userId, storage, send, onChange() {} });
  t.after(() => box.queue.stop());
  return box;
}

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
    box.queue.entries().map(({ refusal }) => refusal),
    [CLOSED.message, 'A mark on that recording is not saved.'],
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
    box.queue.entries().map(({ revision }) => revision),
    [3],
  );
  await box.queue.retryRefused();
  assert.deepEqual(box.sent, ['PUT /a 8']);
});

test('a late copy of what another tab has sent is no refusal', async (t) => {
  const other = outbox(t);
  const failure = () => other.queue.flush().then(() => CLOSED);
  const slow = outbox(t, { storage: other.storage, failure });
  await slow.queue.add(mark('/a', 1));
  assert.deepEqual([other.sent, slow.queue.entries()], [['PUT /a 1'], []]);
});

test('edits still go out when the storage is full or forbidden', async (t) => {
  const full = Object.assign(new MemoryStorage(), { setItem: () => assert.fail('full') });
  for (const storage of [full, null]) {
    const box = outbox(t, { storage, failure: () => OFFLINE });
    await box.queue.add(mark('/a', 1));
    assert.ok(box.queue.isVolatile);
    box.failure = null;
    await box.queue.flush();
    assert.deepEqual([box.sent, box.queue.isVolatile], [['PUT /a 1'], false]);
  }
});
