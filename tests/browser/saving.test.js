// Whatever befalls the network, the server or the sign-in, each last edit is stored exactly once.
// The server's history tables are the judge.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { query } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { submitSignIn } from './browser.js';
import { readingRoom, sineClip } from './reading-room.js';
import {
  clickAt,
  drag,
  drawnPage,
  finishRecording,
  outboxIs,
  press,
  shownItem,
} from './reading.js';

const room = readingRoom();

const EDITS = /\/(annotations\/|classification$|done$)/;
const CLASSES = ['c1', 'c2', 'c3', 'c4', 'c5', 'c6', 'c7', 'c8'];

const button = (page, name) => page.getByRole('button', { name });
const cut = (context) => context.route(EDITS, (route) => route.abort());

/** Also tells the page, as a browser would, which spares the wait for its next retry. */
async function reconnect(page) {
  await page.context().unrouteAll();
  await page.evaluate(() => dispatchEvent(new Event('online')));
}

/** Each kind of work edits one thing over and over: edit(page, n) gives it class n. */
const KINDS = {
  mark: {
    mode: 'annotate_classify',
    table: 'annotation_history',
    async edit(page, n) {
      await clickAt(page, 'F7-T3', 2.5);
      await page.keyboard.press(String(n));
    },
    /** A mark without a class, which history() leaves out. */
    prepare: (page) => drag(page, ['F7-T3', 2], ['F7-T3', 3]),
    shows: (page, n) =>
      page.locator(`.class-button[aria-pressed=true]:has-text("c${n}")`).waitFor(),
  },
  classify: {
    mode: 'classify_recording',
    table: 'classification_history',
    async edit(page, n) {
      await press(page, 'b');
      await shownItem(page);
      await page.keyboard.press(String(n));
    },
    prepare() {},
    async shows(page, n) {
      await page.getByText('Item 2').waitFor();
      await press(page, 'b');
      await page.getByText(`answered c${n}`).waitFor();
    },
  },
};

async function working(screen, scorers = [room.reader]) {
  const { mode, table, prepare } = KINDS[screen];
  const { id } = await room.dataset(sineClip(10), sineClip(9));
  const scorer_ids = scorers.map((scorer) => scorer.id);
  const trial = await room.trial({ mode, dataset_ids: [id], classes: CLASSES, scorer_ids });
  const path = `/trials/${trial.id}`;
  const page = await room.visit(room.reader, `${path}/${screen}`);
  const context = page.context();
  page.on('dialog', (dialog) => dialog.accept());
  await prepare(page);
  await outboxIs(page, 'saved');
  const rows = () =>
    query(room.server, `SELECT * FROM ${table} WHERE trial_id = ${trial.id} ORDER BY id`);
  const history = () => rows().flatMap((row) => (row.class ? [Number(row.class.slice(1))] : []));
  const newTab = async (address = page.url()) => {
    const tab = await context.newPage();
    await tab.goto(address);
    return tab;
  };
  const saved = (tab = page) => outboxIs(tab, 'saved').then(history);
  return { trial, path, page, context, rows, history, saved, newTab };
}

for (const [screen, { edit, shows }] of Object.entries(KINDS)) {
  test(`${screen}: a cut network, a reload, a lost answer, a restart and a lapsed sign-in`, async () => {
    const { page, context, history, saved } = await working(screen);
    await cut(context);
    await edit(page, 1);
    await outboxIs(page, 'unsaved');
    await page.reload();
    await drawnPage(page);
    await edit(page, 2);
    await button(page, '2 edits not saved').waitFor();
    assert.deepEqual(history(), []);
    await reconnect(page);
    assert.deepEqual(await saved(), [1, 2]);

    const statuses = [];
    await context.route(EDITS, async (route) => {
      const response = await route.fetch();
      await (statuses.push(response.status()) === 1 ? route.abort() : route.fulfill({ response }));
    });
    await edit(page, 3);
    assert.deepEqual(
      [await saved(), statuses],
      [
        [1, 2, 3],
        [200, 200],
      ],
    );
    await reconnect(page);

    await room.server.crash();
    await edit(page, 4);
    await outboxIs(page, 'unsaved');
    await context.clearCookies();
    await room.server.start();
    await submitSignIn(page, room.reader);
    assert.deepEqual(await saved(), [1, 2, 3, 4]);
  });

  test(`${screen}: two tabs take turns, and an early save arrives last`, async () => {
    const { page, context, saved, newTab } = await working(screen);
    const other = await newTab();
    await drawnPage(other);
    if (screen === 'mark') await clickAt(other, 'F7-T3', 2.5);
    const held = new Promise((resolve) => page.route(EDITS, resolve, { times: 1 }));
    await edit(page, 1);
    const early = await held;
    await shows(other, 1);
    await edit(other, 2);
    assert.deepEqual(await saved(other), [1, 2]);
    const late = page.waitForResponse(EDITS);
    await early.continue();
    assert.equal((await late).status(), 409);
    assert.deepEqual(await saved(), [1, 2]);

    await cut(context);
    await edit(page, 3);
    await outboxIs(other, 'unsaved');
    await edit(other, 4);
    await button(page, '2 edits not saved').waitFor();
    await reconnect(page);
    assert.deepEqual(
      [await saved(), await saved(other)],
      [
        [1, 2, 3, 4],
        [1, 2, 3, 4],
      ],
    );
  });

  test(`${screen}: what a closed trial refuses shows at home, and can be sent again`, async () => {
    const { page, path, trial, saved } = await working(screen);
    await room.server.admin.post(`${path}/close`);
    await edit(page, 1);
    await outboxIs(page, 'unsaved');
    await page.goto('/');
    await button(page, '1 edit not saved').click();
    assert.match(await page.getByRole('dialog').textContent(), new RegExp(`${trial.name} · .*c1`));
    await room.server.admin.post(`${path}/open`);
    await button(page, 'Send again').click();
    assert.deepEqual(await saved(), [1]);
  });

  test(`${screen}: unsent edits never go out under another's sign-in`, async () => {
    const stranger = await room.server.addUser(`reader-${screen}`);
    const { page, context, rows, history, saved, newTab } = await working(screen, [
      room.reader,
      stranger,
    ]);
    await cut(context);
    await edit(page, 1);
    const other = await newTab('/');
    await button(other, 'Sign out').click();
    await button(other, 'Sign out anyway').click();
    await submitSignIn(other, stranger);
    await outboxIs(other, 'saved');
    const refused = page.waitForResponse(EDITS);
    await reconnect(page);
    assert.equal((await (await refused).json()).error.code, 'other_user');
    assert.deepEqual(history(), []);
    await submitSignIn(page, room.reader);
    assert.deepEqual(await saved(), [1]);
    assert.ok(rows().every(({ scorer_id }) => scorer_id === room.reader.id));
  });
}

test('a mark that one tab deletes, another can bring back', async () => {
  const { page, rows, saved, newTab } = await working('mark');
  await KINDS.mark.edit(page, 1);
  const other = await newTab();
  await clickAt(other, 'F7-T3', 2.5);
  await other.keyboard.press('Delete');
  await page.getByText('0 marks').waitFor();
  await page.keyboard.press('z');
  await other.getByText('1 mark').waitFor();
  await saved();
  assert.deepEqual(
    rows().map(({ revision, channel }) => [revision, channel !== null]),
    [
      [1, true],
      [2, true],
      [3, false],
      [4, true],
    ],
  );
});

test('a mark that the server fails on holds up its "done", and no other mark', async () => {
  const { page, context, path, rows } = await working('mark');
  const progress = async () => (await room.reader.get(path)).progress.done;
  await context.route(`**/annotations/${rows()[0].uuid}`, (route) =>
    route.fulfill({ status: 500 }),
  );
  await KINDS.mark.edit(page, 1);
  await finishRecording(page);
  const stored = page.waitForResponse((response) => response.status() === 201);
  await drag(page, ['Cz-Pz', 2], ['Cz-Pz', 3]);
  await stored;
  await button(page, '2 edits not saved').waitFor();
  assert.equal(await progress(), 0);
  await reconnect(page);
  await outboxIs(page, 'saved');
  assert.deepEqual([rows().length, await progress()], [3, 1]);
});

test('an edit that lost to another computer is shown, and discarding it shows the winner', async () => {
  const { page, path, rows, saved } = await working('mark');
  const [{ uuid, recording_id }] = rows();
  const winner = { recording_id, start: 2.25, duration: 1, channel: 'F7-T3', revision: 5 };
  await room.reader.put(`${path}/annotations/${uuid}`, { ...winner, class: 'c8' });
  await page.keyboard.press('1');
  await button(page, 'changed in another window').click();
  await assertAccessible(page, 'the list of unsaved edits');
  await button(page, 'Discard').click();
  await page.getByText('F7-T3 at 0:02.25').waitFor();
  await button(page, 'Close').click();
  await page.keyboard.press('2');
  assert.deepEqual(await saved(), [8, 2]);
});
