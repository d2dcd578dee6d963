// The classifying screen, checked against what the server has stored.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test } from 'node:test';
import { readingRoom, sineClip } from './reading-room.js';
import {
  classifyAll,
  drawnPage,
  finished,
  outboxIs,
  press,
  rowLabels,
  shownItem,
} from './reading.js';

const room = readingRoom();

const MARKS = [
  { start: 12, duration: 0.5, channel: 'F7-T3', montage: 'double_banana' },
  { start: 22, duration: 0.5, channel: 'Cz-AVG', montage: 'average' },
  { start: 32, duration: 0.5, channel: 'Fp1-O2' },
];

/** A trial with an item for each of MARKS. */
async function eventTrial() {
  const { id, recordings } = await room.dataset(sineClip(45));
  const path = `/trials/${(await room.trial({ mode: 'annotate', dataset_ids: [id] })).id}`;
  for (const mark of MARKS) {
    await room.reader.put(`${path}/annotations/${randomUUID()}`, {
      recording_id: recordings[0].id,
      ...mark,
    });
  }
  await room.reader.put(`${path}/recordings/${recordings[0].id}/done`);
  const clustering = await room.server.admin.post(`${path}/clusterings`, { min_scorers: 1 });
  return room.trial({ mode: 'classify', clustering_id: clustering.id });
}

async function classifying(trial) {
  const path = `/trials/${trial.id}`;
  const items = await room.reader.list(`${path}/items`);
  const page = await room.visit(room.reader, `${path}/classify`);
  const answers = async () => {
    await outboxIs(page, 'saved');
    return (await room.reader.list(`${path}/items`)).map((item) => item.class);
  };
  return { page, items, answers, keys: trial.class_styles.map(({ key }) => key) };
}

test('each item is centred in its own montage, and its answer says what was seen', async () => {
  const { page, items, answers, keys } = await classifying(await eventTrial());
  const bodies = [];
  page.on(
    'request',
    (request) => request.method() === 'PUT' && bodies.push(request.postDataJSON()),
  );
  await press(page, 'ArrowDown');
  await classifyAll(page, async (id) => {
    const item = items.find((other) => other.id === id);
    const { start, seconds } = await drawnPage(page);
    assert.equal(start + seconds / 2, item.start + item.duration / 2);
    assert.ok((await rowLabels(page)).includes(item.channel), item.channel);
    return keys[items.indexOf(item)];
  });
  assert.deepEqual(await answers(), ['artifact', 'normal', 'epileptiform']);
  const average = bodies[items.findIndex(({ montage }) => montage === 'average')];
  assert.equal(average.montage, 'average');
  assert.deepEqual(average.display, {
    lff: 1,
    hff: 70,
    notch: null,
    sensitivity: 10,
    ica_used: false,
  });
  assert.ok(bodies.every((body) => body.reading_ms > 0));

  await page.keyboard.press('z');
  assert.equal(await shownItem(page), items[2].id);
  assert.deepEqual(await answers(), ['artifact', 'normal', null]);
});

test('a held key or a double click answers once', async () => {
  const { page, answers, keys } = await classifying(await eventTrial());
  for (let i = 0; i < 3; i++) {
    await page.keyboard.down(keys[1]);
    await drawnPage(page);
  }
  await page.keyboard.up(keys[1]);
  assert.deepEqual(await answers(), ['normal', null, null]);
  await page.getByText('Last answer: normal').waitFor();
  await page.getByRole('button', { name: 'artifact' }).dblclick({ delay: 100 });
  assert.deepEqual(await answers(), ['normal', 'artifact', null]);
});

test('no key answers before the item is drawn', async () => {
  const { page, answers, keys } = await classifying(await eventTrial());
  await page.route('**/signal?*', () => {});
  await page.reload();
  await page.locator('.viewer[data-state=loading]').waitFor();
  await page.keyboard.press(keys[0]);
  assert.deepEqual(await answers(), [null, null, null]);
});

test('a skipped item comes back last, even after a reload; Back changes an answer', async () => {
  const { page, items, answers, keys } = await classifying(await eventTrial());
  await press(page, 'n');
  await press(page, keys[0]);
  await page.reload();
  assert.equal(await shownItem(page), items[2].id);
  await press(page, 'b');
  assert.equal(await shownItem(page), items[1].id);
  await press(page, keys[2]);
  await press(page, keys[1]);
  assert.equal(await shownItem(page), items[0].id);
  assert.deepEqual(await answers(), [null, 'epileptiform', 'normal']);
});

test('whole recordings are paged freely, and letter keys answer too', async () => {
  const { id } = await room.dataset(sineClip(20), sineClip(21));
  const classes = Array.from({ length: 20 }, (_, i) => `class ${i + 1}`);
  const trial = await room.trial({ mode: 'classify_recording', dataset_ids: [id], classes });
  const { page, items, answers, keys } = await classifying(trial);
  assert.equal((await press(page, 'ArrowRight')).start, 10);
  const next = await press(page, keys[19]);
  assert.deepEqual([next.recording, next.start], [items[1].recording_id, 0]);
  await page.keyboard.press(keys[10]);
  await finished(page).waitFor();
  assert.deepEqual(await answers(), ['class 20', 'class 11']);
});
