// A plain look at one recording, with what its file was warned about.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { Viewer } from '../viewer/viewer.js';

/** @import {Recording, ScreenContext} from '../lib/types.js' */

/** `?start=S` opens at that second. With `&duration=D`, and `&channel=C` if it has one, that span is
 * boxed and centred.
 * @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, query, signal }) {
  /** @type {Recording} */
  const recording = await api('GET', `/recordings/${params.recording}`, undefined, { signal });
  const { name, format, channels, gaps, warnings } = recording;
  const title = name || 'Recording';
  document.title = `${title} · eegnet`;
  const rates = [...new Set(channels.map(({ rate }) => Number(rate.toFixed(2))))].sort(
    (a, b) => b - a,
  );
  const facts = [
    format,
    duration(recording.duration),
    `${count(channels.length, 'channel')} at ${rates.join(', ')} Hz`,
    gaps.length > 0 && count(gaps.length, 'gap'),
  ];
  const viewer = new Viewer({ signal });
  fill(
    root,
    h(
      'div',
      { class: 'reading-bar' },
      h('h1', {}, title),
      h('span', { class: 'reading-status' }, facts.filter(Boolean).join(' · ')),
    ),
    warnings.length > 0 &&
      h(
        'div',
        { class: 'reading-notice warn' },
        h('p', { class: 'reading-instructions' }, warnings.join('\n')),
      ),
    viewer.element,
  );
  const [start, length] = ['start', 'duration'].map((name) => Number(query.get(name)) || 0);
  const focus =
    length > 0 ? { start, duration: length, channel: query.get('channel') || null } : undefined;
  const boxes = focus ? [{ id: 'linked', ...focus, spotlight: true }] : [];
  await viewer.open(recording.id, { start, focus, boxes });
}
