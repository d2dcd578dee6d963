// A finished sweep: its events as boxes on the EEG, with a list and the chosen one's source beside.
import { jobTitle, STALE } from '../jobs/parts.js';
import { api, apiUrl } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, decimal } from '../lib/format.js';
import { errorNotice, messageOf } from '../lib/forms.js';
import { hint, linkButton, simulatedBadge } from '../lib/page.js';
import { keyCap } from '../viewer/keys.js';
import { Viewer } from '../viewer/viewer.js';
import { enterSweepOf } from './enter.js';
import { eventDetail } from './event-detail.js';
import { EventList } from './event-list.js';
import { settingsText } from './settings.js';

/** @import {Job} from '../jobs/types.js' */
/** @import {RecordingSummary, ScreenContext} from '../lib/types.js' */
/** @import {SweepEvent} from './event-list.js' */

/** @param {SweepEvent} event
 * @param {boolean} spotlight */
function boxOf({ id, start, duration, channel, score }, spotlight) {
  return { id: `${id}`, start, duration, channel, label: decimal(score, 1), spotlight };
}

/** `?event=ID` opens at that event.
 * @param {HTMLElement} root
 * @param {Job} job
 * @param {ScreenContext} context */
export async function show(root, job, { query, user, signal }) {
  const recording = /** @type {RecordingSummary} */ (job.recording);
  /** @type {{events: SweepEvent[], channels: {index: number}[], windows: number}} */
  const { events, channels: swept, windows } = job.result;
  const path = `/jobs/${job.id}`;
  const spell = (/** @type {string} */ name) => viewer.spell(name);
  const detail = h('div', { class: 'sweep-detail', role: 'group', 'aria-label': 'The event' });
  const download = h('a', { class: 'button', download: true }, 'Download events');

  /** Each fetch of a detail is logged as a look, so none is made twice in a row.
   * @type {SweepEvent | null | undefined} */
  let detailed;
  /** @param {SweepEvent | null} event */
  async function showDetail(event) {
    if (event === detailed) return;
    detailed = event;
    if (!event)
      return fill(detail, events.length > 0 && hint('Choose an event to see its source.'));
    const shown = await api('GET', `${path}/events/${event.id}`, undefined, { signal })
      .then((full) =>
        eventDetail(full, { channels: viewer.recording?.channels ?? [], swept, spell }),
      )
      .catch(errorNotice);
    if (list.current !== event || signal.aborted) return;
    fill(detail, shown);
    list.scrollToCurrent();
    history.replaceState(null, '', `#${path}?event=${event.id}`);
  }
  function showCurrent() {
    const { shown, current } = list;
    viewer.setBoxes(shown.map((event) => boxOf(event, event === current)));
    viewer.select(current && `${current.id}`);
    showDetail(current);
  }
  /** @param {SweepEvent} event */
  function onPick(event) {
    viewer.reveal(event);
    showCurrent();
  }
  function onArrange() {
    const least = list.minScore === null ? '' : `?min_score=${encodeURIComponent(list.minScore)}`;
    download.href = apiUrl(`${path}/export${least}`);
    showCurrent();
  }
  const list = new EventList(events, { onPick, onArrange, onSettled: () => root.focus(), spell });
  const viewer = new Viewer({
    signal,
    shortcuts: [
      {
        keys: ['b', 'n'],
        help: 'Previous or next event in the list',
        repeats: true,
        run: (on) =>
          list.step(on ? 1 : -1) || viewer.say(`This is the ${on ? 'end' : 'top'} of the list.`),
      },
    ],
    onSelect(id) {
      const event = list.shown.find((one) => `${one.id}` === id);
      if (!event) return;
      list.mark(event);
      showCurrent();
    },
  });

  async function enter() {
    const source = { jobId: job.id, minScore: list.minScore };
    try {
      const trial = await enterSweepOf(recording.id, source, signal);
      if (trial && !signal.aborted) location.hash = `#/trials/${trial}`;
    } catch (error) {
      viewer.say(messageOf(error));
    }
  }
  const facts = `${settingsText(job.settings)} · ${count(windows, 'window')}`;
  const stale = h('p', { class: 'reading-instructions' }, `${STALE} Sweep it again.`);
  document.title = `${jobTitle(job)} · eegnet`;
  fill(
    root,
    h(
      'div',
      { class: 'reading-bar' },
      h('h1', {}, jobTitle(job)),
      simulatedBadge(recording.simulated),
      h('span', { class: 'reading-status', title: facts }, facts),
      events.length > 1 &&
        h('span', { class: 'hint' }, keyCap('n'), ' next event, ', keyCap('b'), ' back'),
      linkButton(`#/recordings/${recording.id}`, 'The recording'),
      download,
      user.role === 'admin' && h('button', { onclick: enter }, 'Enter as a scorer'),
    ),
    job.stale && h('div', { class: 'reading-notice warn' }, stale),
    h(
      'div',
      { class: 'beside-viewer' },
      h('div', {}, viewer.element),
      h(
        'aside',
        { class: 'event-panel sweep-panel', 'aria-label': 'The sweep’s events' },
        detail,
        list.elements,
      ),
    ),
  );
  const first = events.find(({ id }) => `${id}` === query.get('event')) ?? events[0];
  await viewer.open(recording.id, { focus: first });
  if (signal.aborted) return;
  list.arrange();
  if (!first) return;
  list.mark(first);
  onPick(first);
}
