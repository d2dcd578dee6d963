// The dialogs that start a sweep of a recording, or of a whole dataset.
import { titleOf } from '../dataset/listing.js';
import { jobTitle, standing, stateBadges } from '../jobs/parts.js';
import { api, listAll } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, dateTime } from '../lib/format.js';
import { choices, field, form, modal, select } from '../lib/forms.js';
import { hint, table } from '../lib/page.js';
import { PRESETS, settingsText } from './settings.js';

/** @import {Listed} from '../dataset/listing.js' */
/** @import {Job} from '../jobs/types.js' */
/** @import {SweepSettings} from './settings.js' */

const ABOUT =
  'A sweep splits the EEG into independent components, in overlapping windows, and lists the spike-like events in them. Scorers do not see its events.';
const EARLIER_SHOWN = 5;
const NAMES_SHOWN = 5;

/** @type {[keyof SweepSettings, string][]} */
const NUMBERS = [
  ['min_window', 'Shortest window (s)'],
  ['max_window', 'Longest window (s)'],
  ['growth', 'Growth of the length'],
  ['overlap', 'Overlap of windows'],
  ['min_score', 'Lowest score'],
];

/** The controls, and the request's body that they stand for.
 * @param {AbortSignal} signal */
async function settingsFields(signal) {
  /** @type {(SweepSettings & {name: string})[]} */
  const presets = await listAll('/sweep-presets', { signal });
  const options = presets.map(({ name }, i) => {
    const { title, hint } = PRESETS[name];
    return { value: i, label: title, hint, checked: i === 0 };
  });
  const preset = choices('Windows', 'radio', options);
  const inputs = NUMBERS.map(() => h('input', { type: 'number', step: 'any' }));
  const backend = select([
    ['', 'The server’s choice'],
    ['cpu', 'The processor'],
    ['opencl', 'OpenCL'],
  ]);
  const chosen = () => presets[Number(preset.values()[0])];
  const showPreset = () => NUMBERS.forEach(([name], i) => (inputs[i].value = `${chosen()[name]}`));
  preset.element.addEventListener('change', showPreset);
  showPreset();
  const numbers = NUMBERS.map(([, label], i) => field(label, inputs[i]));
  const grid = h('div', { class: 'pair' }, numbers, field('Compute on', backend));
  const body = () => ({
    preset: chosen().name,
    backend: backend.value || null,
    ...Object.fromEntries(
      NUMBERS.map(([name], i) => [name, inputs[i].value ? inputs[i].valueAsNumber : null]),
    ),
  });
  return { elements: [preset.element, h('details', {}, h('summary', {}, 'Settings'), grid)], body };
}

/** @param {Job[]} jobs */
const earlierTable = (jobs) =>
  table('Earlier sweeps', jobs, [
    {
      title: 'Earlier sweeps',
      cell: (job) => [
        h('a', { href: `#/jobs/${job.id}`, title: jobTitle(job) }, settingsText(job.settings)),
        h('div', { class: 'hint' }, dateTime(job.created_at)),
      ],
    },
    { title: 'State', cell: stateBadges },
    { title: 'Outcome', cell: (job) => job.state === 'done' && standing(job) },
  ]);

/** Goes to the new job's page.
 * @param {number} id
 * @param {AbortSignal} signal */
export async function sweepRecording(id, signal) {
  const [{ elements, body }, { items }] = await Promise.all([
    settingsFields(signal),
    api('GET', `/jobs?recording_id=${id}&limit=${EARLIER_SHOWN}`, undefined, { signal }),
  ]);
  const earlier = items.filter((/** @type {Job} */ job) => job.kind === 'sweep');
  async function start() {
    const job = await api('POST', `/recordings/${id}/sweeps`, body());
    if (!signal.aborted) location.hash = `#/jobs/${job.id}`;
  }
  await modal(
    { title: 'Sweep for spikes', signal },
    hint(ABOUT),
    earlier.length > 0 && earlierTable(earlier),
    form('Start the sweep', start, elements),
  ).closed;
}

/** Resolves to what there is to tell the user, if anything.
 * @param {number} id
 * @param {Listed[]} recordings
 * @param {AbortSignal} signal */
export async function sweepDataset(id, recordings, signal) {
  const { elements, body } = await settingsFields(signal);
  /** @type {{started: number[], existing: number[], refused: {recording_id: number, message: string}[]}} */
  let answer = { started: [], existing: [], refused: [] };
  async function start() {
    answer = await api('POST', `/datasets/${id}/sweeps`, body());
    close('started');
  }
  const { close, closed } = modal(
    { title: `Sweep ${count(recordings.length, 'recording')} for spikes`, signal },
    hint(ABOUT, ' A recording that has had the same sweep is passed over.'),
    form('Start the sweeps', start, elements),
  );
  if (!(await closed)) return;
  const { started, existing, refused } = answer;
  const titles = new Map(recordings.map((one) => [one.id, titleOf(one)]));
  const reasons = [...new Set(refused.map(({ message }) => message))].flatMap((reason) => {
    const names = refused.flatMap(({ recording_id: one, message }) =>
      message === reason ? (titles.get(one) ?? `Recording ${one}`) : [],
    );
    const more = names.splice(NAMES_SHOWN).length;
    return [
      h('br'),
      h('strong', {}, names.join(', '), more > 0 && ` and ${more} more`),
      `: ${reason}`,
    ];
  });
  return [
    `Started ${count(started.length, 'sweep')}. `,
    existing.length > 0 && `${count(existing.length, 'recording')} had this sweep already. `,
    h('a', { href: '#/jobs' }, 'See the jobs'),
    refused.length > 0 && `. ${count(refused.length, 'recording')} cannot be swept:`,
    ...reasons,
  ];
}
