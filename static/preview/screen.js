// A look at one recording, and what can be done to it.
import { editDetails, showDetails } from '../dataset/details-form.js';
import { titleOf } from '../dataset/listing.js';
import { api, apiUrl } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { messageOf } from '../lib/forms.js';
import { sweepRecording } from '../sweep/start.js';
import { Viewer } from '../viewer/viewer.js';
import { editChannels } from './channels.js';
import { clipListeners, cutClip, parentLink } from './clips.js';
import { eventsPanel } from './events.js';

/** @import {Details} from '../dataset/listing.js' */
/** @import {Recording, ScreenContext} from '../lib/types.js' */
/** @import {Box} from '../viewer/boxes.js' */

/** @param {Recording & Details} recording */
function factsOf({ patient, format, duration: seconds, channels, gaps }) {
  const rates = [...new Set(channels.map(({ rate }) => Number(rate.toFixed(2))))];
  const facts = [
    patient && `Patient ${patient}`,
    format,
    duration(seconds),
    `${count(channels.length, 'channel')} at ${rates.sort((a, b) => b - a).join(', ')} Hz`,
    gaps.length > 0 && count(gaps.length, 'gap'),
  ];
  return facts.filter(Boolean).join(' · ');
}

/** Show this screen afresh at the same place, since the viewer keeps what it has read.
 * @param {Recording} recording
 * @param {Viewer} viewer
 * @param {boolean} withEvents */
function reload({ id }, viewer, withEvents) {
  const query = `${withEvents ? 'annotations&' : ''}start=${viewer.page.start}`;
  history.replaceState(null, '', `#/recordings/${id}?${query}`);
  dispatchEvent(new HashChangeEvent('hashchange'));
}

/** `?start=S` opens at that second. With `&duration=D`, and `&channel=C` if it has one, that span is
 * boxed and centred, in `&montage=M` if given. `&annotations` lists the file's own.
 * @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, query, user, signal }) {
  const admin = user.role === 'admin';
  const path = `/recordings/${params.recording}`;
  /** @type {Recording & Details} */
  const recording = await api('GET', path, undefined, { signal });
  const [start, length] = ['start', 'duration'].map((name) => Number(query.get(name)) || 0);
  const focus =
    length > 0 ? { start, duration: length, channel: query.get('channel') || null } : undefined;
  /** @type {Box[]} */
  let boxes = focus ? [{ id: 'linked', ...focus, spotlight: true }] : [];
  const viewer = new Viewer({ signal, ...clipListeners });

  const title = h('h1');
  function showTitle() {
    fill(title, titleOf(recording));
    document.title = `${titleOf(recording)} · eegnet`;
  }
  showTitle();
  const events = eventsPanel(recording, {
    admin,
    signal,
    onPick({ start, duration, text, channel }) {
      const box = { id: 'event', start, duration, channel: channel?.split('|')[0] ?? null };
      viewer.setBoxes((boxes = [{ ...box, label: text, spotlight: true }]));
      // A long event is met at its start.
      viewer.reveal(duration < viewer.page.duration ? box : { ...box, duration: 0 });
    },
    async onErased() {
      viewer.setBoxes((boxes = []));
      recording.name = (await api('GET', path, undefined, { signal })).name;
      showTitle();
    },
  });
  const eventsButton = h(
    'button',
    { 'aria-expanded': 'false', onclick: toggleEvents },
    'Annotations',
  );
  function toggleEvents() {
    events.element.hidden = !events.element.hidden;
    eventsButton.ariaExpanded = String(!events.element.hidden);
    if (!events.element.hidden) events.load();
  }
  /** @type {(text: string, change: () => Promise<boolean | void> | void) => HTMLElement} */
  const action = (text, change) => {
    async function onclick() {
      try {
        if ((await change()) && !signal.aborted) reload(recording, viewer, !events.element.hidden);
      } catch (error) {
        viewer.say(messageOf(error));
      }
    }
    return h('button', { onclick }, text);
  };
  const mayEdit = admin && !recording.blind;
  const facts = factsOf(recording);
  const warnings = h('p', { class: 'reading-instructions' }, recording.warnings.join('\n'));
  fill(
    root,
    h(
      'div',
      { class: 'reading-bar' },
      title,
      h('span', { class: 'reading-status', title: facts }, facts),
      parentLink(recording),
      action('Details', () =>
        mayEdit ? editDetails([recording], signal) : showDetails(recording, signal),
      ),
      eventsButton,
      admin && action('Channels', () => editChannels(recording)),
      action('Clips', () => cutClip(recording, viewer, { boxes: () => boxes, readOnly: !admin })),
      action('Sweep', () => sweepRecording(recording.id, signal)),
      !recording.blind &&
        h('a', { class: 'button', href: apiUrl(`${path}/file`), download: true }, 'Download'),
    ),
    recording.warnings.length > 0 && h('div', { class: 'reading-notice warn' }, warnings),
    h('div', { class: 'beside-viewer' }, h('div', {}, viewer.element), events.element),
  );
  if (query.has('annotations')) toggleEvents();
  await viewer.open(recording.id, { start, focus, boxes, montage: query.get('montage') });
}
