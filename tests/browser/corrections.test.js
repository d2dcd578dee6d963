import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertAccessible } from './axe.js';
import { becomes, button } from './pages.js';
import { readingRoom, sineClip } from './reading-room.js';
import { drawMark, outboxIs } from './reading.js';

const room = readingRoom();

test('an administrator corrects channels under a reader, whose mark keeps its trace', async () => {
  const { admin } = room.server;
  const { id, recordings } = await room.dataset(sineClip(12));
  const trial = await room.trial({ mode: 'annotate', dataset_ids: [id] });
  const reading = await room.visit(room.reader, `/trials/${trial.id}/mark`);

  const page = await room.visit(admin, `/recordings/${recordings[0].id}`);
  await button(page, 'Channels').click();
  await page.getByLabel('Label of channel 3', { exact: true }).fill('Größe');
  await button(page, 'Save').click();
  await page.getByRole('alert').filter({ hasText: 'ASCII' }).waitFor();
  await assertAccessible(page, 'channels');
  await page.getByLabel('Label of channel 3', { exact: true }).fill('EEG F8-REF');
  await page.getByLabel('Label of channel 7', { exact: true }).fill('EEG F7-REF');
  await page.getByLabel('Bad mark of channel 10').check();
  await button(page, 'Invert all EEG').click();
  await button(page, 'Save').click();
  await page.getByText('Marked bad, and drawn faint: Cz.').waitFor();
  const { channels } = await admin.get(`/recordings/${recordings[0].id}`);
  assert.ok(channels.every(({ inverted }) => inverted));

  await drawMark(reading, { channel: 'F7-T3', start: 2, duration: 0.5 });
  await outboxIs(reading, 'saved');
  const names = async () =>
    (await room.reader.list(`/trials/${trial.id}/annotations`)).map(({ channel }) => channel);
  await becomes(names, ['F8-T7']);
  await reading.evaluate(() => dispatchEvent(new Event('focus')));
  await reading.getByText('Marked bad, and drawn faint: Cz.').waitFor();
});
