// Correcting a recording's channels: label, unit, polarity, and marking one bad.
import { api, listAll } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { field, form, modal, select } from '../lib/forms.js';
import { hint, table } from '../lib/page.js';

/** @import {Channel, Recording} from '../lib/types.js' */

const VOLTAGES = ['uV', 'mV', 'V', 'nV'];
const KINDS = { eeg: 'EEG', ecg: 'ECG', eog: 'EOG', emg: 'EMG', other: 'Other' };

/** @param {Channel} channel */
function meaningOf({ kind, electrode, reference, dummy }) {
  if (dummy) return 'Empty';
  if (!electrode) return kind === 'eeg' ? 'EEG, no known electrode' : KINDS[kind];
  return reference ? `${electrode} against ${reference}` : electrode;
}

/** One channel's controls.
 * @param {Channel} channel
 * @param {number} index */
function controlsOf(channel, index) {
  const { stored_label, stored_unit, assumed_unit } = channel;
  const named = (/** @type {string} */ what) => ({
    'aria-label': `${what} of channel ${index + 1}`,
  });
  const label = h('input', {
    ...named('Label'),
    value: channel.label,
    placeholder: stored_label,
    maxlength: 16,
    size: 16,
    spellcheck: 'false',
  });
  const units = [...new Set([stored_unit, assumed_unit, ...VOLTAGES])];
  const unit = select(
    units.map((name, i) => [name, i === 0 ? `${name || 'None'} (as stored)` : name]),
    named('Unit'),
  );
  unit.value = assumed_unit;
  const inverted = h('input', {
    ...named('Inversion'),
    type: 'checkbox',
    checked: channel.inverted,
  });
  const bad = h('input', { ...named('Bad mark'), type: 'checkbox', checked: channel.bad });
  /** Only what differs, so that the rest of a dataset keeps its own corrections. */
  const change = () => ({
    ...(label.value.trim() !== channel.label && { label: label.value.trim() }),
    ...(unit.value !== assumed_unit && { unit: unit.value }),
    ...(inverted.checked !== channel.inverted && { inverted: inverted.checked }),
    ...(bad.checked !== channel.bad && { bad: bad.checked }),
  });
  return { channel, index, label, unit, inverted, bad, change };
}

/** An exporter that is wrong for one channel is mostly wrong for all.
 * @param {ReturnType<typeof controlsOf>[]} rows */
function allAtOnce(rows) {
  const eeg = rows.filter(({ channel }) => channel.kind === 'eeg');
  const unit = select(
    [
      ['', 'Set the unit of all EEG…'],
      ...VOLTAGES.map((name) => /** @type {[string, string]} */ ([name, name])),
    ],
    {
      'aria-label': 'Unit of all EEG channels',
      onchange: () => {
        for (const row of eeg) row.unit.value = unit.value;
        unit.value = '';
      },
    },
  );
  const onclick = () => eeg.forEach(({ inverted }) => (inverted.checked = !inverted.checked));
  const invert = h('button', { type: 'button', onclick }, 'Invert all EEG');
  return eeg.length > 1 && h('div', { class: 'row' }, unit, invert);
}

/** Resolves to whether anything was changed.
 * @param {Recording} recording */
export async function editChannels(recording) {
  /** @type {{id: number, name: string}[]} */
  const datasets = await listAll('/datasets');
  const rows = recording.channels.map(controlsOf);
  const reach = select([
    ['', 'This recording and its clips'],
    ...datasets.map(
      ({ id, name }) =>
        /** @type {[number, string]} */ ([id, `Those, and the same labels throughout “${name}”`]),
    ),
  ]);
  async function save() {
    const channels = rows
      .map(({ index, change }) => ({ index, ...change() }))
      .filter((change) => Object.keys(change).length > 1);
    if (channels.length === 0) return close();
    const dataset_id = Number(reach.value) || undefined;
    await api('PATCH', `/recordings/${recording.id}/channels`, { channels, dataset_id });
    close('changed');
  }
  const list = table('Channels', rows, [
    { title: 'In the file', cell: ({ channel }) => channel.stored_label || '(blank)' },
    { title: 'Label', cell: (row) => row.label },
    { title: 'Read as', cell: ({ channel }) => meaningOf(channel) },
    { title: 'Rate', right: true, cell: ({ channel }) => `${Number(channel.rate.toFixed(2))} Hz` },
    { title: 'Its numbers are', cell: (row) => row.unit },
    { title: 'Inverted', cell: (row) => row.inverted },
    { title: 'Bad', cell: (row) => row.bad },
  ]);
  list.classList.add('scrolling');
  const { close, closed } = modal(
    { title: 'Channels', wide: true },
    hint(
      'The file stays as it is, and marks stay on their traces. A bad channel is drawn faint, ',
      'and left out of the average reference and of components.',
    ),
    form('Save', save, allAtOnce(rows), list, field('Apply to', reach)),
  );
  return (await closed) === 'changed';
}
