// A server and a browser for one file of tests of the reading screens, and what those set up.
import { after, afterEach, before } from 'node:test';
import { buildEdf, scalpSignals } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { launchBrowser } from './browser.js';
import { drawnPage } from './reading.js';

const DISPLAY_PREFERENCES = ['display', 'display-within-limits', 'montages'];

/** Call at the top of a test file. The room has `server`, `browser` and a scorer, `reader`. */
export function readingRoom() {
  let datasets = 0;
  const visitors = new Set();
  const room = {
    /** A new dataset of files; gives {id, recordings}. */
    async dataset(...files) {
      const { admin } = room.server;
      const { id } = await admin.post('/datasets', { name: `dataset ${++datasets}` });
      const recordings = [];
      for (const file of files)
        recordings.push(await admin.post(`/datasets/${id}/recordings?name=clip.edf`, file));
      return { id, recordings };
    },

    /** An open trial for `reader`. */
    async trial(settings) {
      const { admin } = room.server;
      const body = { name: `trial ${++datasets}`, scorer_ids: [room.reader.id], ...settings };
      const { id } = await admin.post('/trials', body);
      return admin.post(`/trials/${id}/open`);
    },

    /** A signed-in page at an address, with its traces drawn. Each test starts from the usual
     * display settings. */
    async visit(user, hash, options) {
      if (!visitors.has(user)) {
        visitors.add(user);
        for (const name of DISPLAY_PREFERENCES) await user.send('DELETE', `/preferences/${name}`);
      }
      const page = await room.browser.signIn(room.server, user, options);
      await page.goto(`/#${hash}`);
      await drawnPage(page);
      return page;
    },
  };
  before(async () => {
    [room.server, room.browser] = await Promise.all([startServer(), launchBrowser()]);
    room.reader = await room.server.addUser('reader1');
  });
  afterEach(() => visitors.clear());
  afterEach(() => Promise.all(room.browser.instance.contexts().map((context) => context.close())));
  after(() => room.browser.close().finally(() => room.server.stop()));
  return room;
}

/** Sines on the 19 scalp sites. Files of different lengths are different recordings. */
export const sineClip = (seconds) => buildEdf({ signals: scalpSignals(), seconds });
