// What a report says of itself: warnings, what was left out, inputs, settings, seed and version.
import { apiUrl } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { facts, hint, table } from '../lib/page.js';
import { describeSettings } from '../lib/trials.js';
import { countColumn } from './figures.js';

/** @import {Provenance, Report} from './types.js' */

/** @type {Record<string, string>} */
const UNITS = {
  patient: 'patients',
  recording: 'recordings',
  patient_or_recording: 'patients, or recordings where no patient is given',
};

/** @param {Provenance} provenance */
export const intervalsText = ({ resampling: { resamples, unit, units, seed } }) =>
  `95% intervals are from ${count(resamples, 'bootstrap resample')} of ${UNITS[unit] ?? unit} (${units.toLocaleString('en')} in the trial), seed ${seed}.`;

/** @param {Provenance} provenance */
export const versionText = ({ program, version }) => `${program} ${version}`;

/** @param {Report} report */
export function warningsOf({ cautions = [], provenance }) {
  const unsaid = provenance.stale_reasons.filter((why) => !cautions.some((c) => c.includes(why)));
  return [...unsaid, ...cautions];
}

/** @param {Report} report */
export const warningNotices = (report) =>
  warningsOf(report).map((words) => h('p', { class: 'notice warn' }, words));

/** @param {Provenance} provenance */
export function leftOutTable({ exclusions }) {
  if (exclusions.length === 0) return hint('Nothing was left out.');
  return table('Left out', exclusions, [
    { title: 'Left out', cell: ({ reason }) => reason },
    countColumn('Number', (row) => row.count),
    { title: 'Of what', cell: ({ unit }) => unit },
  ]);
}

/** @param {Provenance} provenance */
export function provenanceFacts(provenance) {
  const { inputs, settings } = provenance;
  const { clustering } = inputs;
  const chosen = Object.entries(settings)
    .filter(([, value]) => value !== null)
    .map(
      ([name, value]) =>
        `${name.replaceAll('_', ' ')}: ${typeof value === 'object' ? JSON.stringify(value) : value}`,
    );
  const patients = inputs.patients > 0 ? `, of ${count(inputs.patients, 'known patient')}` : '';
  const saved = clustering?.id ? `Clustering ${clustering.id}` : 'Clustered afresh';
  return facts([
    ['Trial', `${inputs.trial} (number ${inputs.trial_id})`],
    ['Scorers', inputs.scorers.join(', ') || 'None'],
    ['Recordings', `${inputs.recordings.toLocaleString('en')}${patients}`],
    ['Datasets', inputs.datasets.map(({ name }) => name).join(', ') || 'None'],
    clustering ? ['Events', `${saved}. ${describeSettings(clustering)}`] : false,
    chosen.length > 0 && ['Settings', chosen.join('; ')],
    ['Intervals', intervalsText(provenance)],
    ['Program', versionText(provenance)],
  ]);
}

/** @param {Provenance} provenance */
export function provenanceDetails(provenance) {
  const summary = `Inputs and settings (seed ${provenance.resampling.seed}, ${versionText(provenance)})`;
  return h(
    'details',
    { class: 'provenance' },
    h('summary', {}, summary),
    h('div', { class: 'stack' }, provenanceFacts(provenance), leftOutTable(provenance)),
  );
}

/** @param {string} title
 * @param {string} path */
export function dataLinks(title, path) {
  const csv = `${path}${path.includes('?') ? '&' : '?'}format=csv`;
  return h(
    'span',
    { class: 'row data-links' },
    h('a', { href: apiUrl(path), target: '_blank', 'aria-label': `${title}, as JSON` }, 'JSON'),
    h('a', { href: apiUrl(csv), download: true, 'aria-label': `${title}, as CSV` }, 'CSV'),
  );
}
