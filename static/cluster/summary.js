// A clustering in numbers: briefly beside the traces, and in full in a dialog.
import { barChart } from '../charts/bars.js';
import { figureText } from '../charts/figures.js';
import { chartFrame } from '../charts/frame.js';
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, decimal } from '../lib/format.js';
import { errorNotice, field, modal, select } from '../lib/forms.js';
import { facts, hint, simulatedBadge, table } from '../lib/page.js';
import { describeSettings } from '../lib/trials.js';
import { byName } from '../report/figures.js';
import { CHECKS } from './checks.js';
import { settingsOf } from './layout.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {Check, PooledF, ScorerCounts, Sizes, Version} from './types.js' */

/** @param {number} n */
const written = (n) => n.toLocaleString('en');

/** @param {Version} version */
export function briefSummary(version) {
  const { marks, clusters, kept, excluded } = version.overview.totals;
  const named = {
    Marks: marks,
    Clusters: clusters,
    Kept: kept,
    ...(excluded ? { Excluded: excluded } : {}),
  };
  const totals = Object.entries(named).map(([name, n]) =>
    h('div', {}, h('dt', {}, name), h('dd', {}, written(n))),
  );
  return [
    h('dl', { class: 'cluster-totals' }, totals),
    histogram(version),
    panelNote(version),
    signNote(version),
  ];
}

/** Many sizes go in two columns.
 * @param {Version} version */
function histogram({ overview: { sizes }, min_scorers }) {
  const most = Math.max(...sizes.map(({ clusters }) => clusters));
  const rows = sizes.map(({ scorers, clusters }) => {
    const bar = h('span', {
      class: scorers < min_scorers ? 'bar dropped' : 'bar',
      style: { width: `${(100 * clusters) / most}%` },
    });
    const cells = [h('td', {}, bar), h('td', {}, written(clusters))];
    return h('tr', {}, h('th', { scope: 'row' }, count(scorers, 'scorer')), cells);
  });
  const half = rows.length > 8 ? Math.ceil(rows.length / 2) : rows.length;
  const parts = [rows.slice(0, half), rows.slice(half)].map(
    (part, i) =>
      part.length > 0 &&
      h(
        'table',
        { class: 'histogram', 'aria-label': i ? 'Larger sizes' : 'Cluster sizes' },
        h('tbody', {}, part),
      ),
  );
  return h('div', { class: 'histograms' }, parts);
}

/** @param {Version} version */
function panelNote({ min_scorers: least, overview: { scorers } }) {
  if (least < 2 || least * 4 >= scorers.length) return null;
  return hint(
    `Among ${scorers.length} scorers, ${least} often meet by chance. Consider raising “Least scorers”.`,
  );
}

/** @param {Version} version */
function signNote({ polarity, summary: { separated_by_sign: pairs } }) {
  if (polarity !== 'signed') return null;
  if (pairs === 0) return hint('No marks were kept apart by their sign alone.');
  const why = 'as across a phase reversal. Absolute polarity ignores the sign.';
  return hint(`Only the sign kept ${count(pairs, 'pair')} of marks apart, ${why}`);
}

/** @param {Sizes} sizes */
const sizeChart = (sizes) =>
  barChart({
    rows: sizes.map(({ scorers, clusters }) => ({
      label: count(scorers, 'scorer'),
      values: [clusters],
    })),
    series: [{ name: 'Clusters' }],
    axis: 'Clusters',
    of: 'Size',
    length: 240,
  });

/** @param {ScorerCounts[]} scorers */
const scorerTable = (scorers) =>
  table('By scorer', scorers, [
    { title: 'Scorer', cell: (row) => row.scorer },
    { title: 'Marks', right: true, cell: (row) => written(row.marks) },
    { title: 'Clusters', right: true, cell: (row) => written(row.clusters) },
    {
      title: 'Mean cluster size',
      right: true,
      cell: ({ mean_cluster_size: mean }) => (mean === null ? 'n/a' : decimal(mean, 2)),
    },
    { title: 'Centres', right: true, cell: (row) => written(row.centres) },
    { title: 'Marks dropped', right: true, cell: (row) => written(row.dropped_marks) },
  ]);

/** @param {Version} version
 * @param {ScorerCounts[]} scorers
 * @param {Trial} trial */
function histograms({ id, overview: { sizes } }, scorers, { name, simulated }) {
  const source = `${name}, ${id ? `clustering ${id}` : 'unsaved clustering'}`;
  const own = h('div');
  const whose = select(scorers.map(({ scorer }, i) => [i, scorer]));
  const draw = () => {
    const row = scorers[whose.selectedIndex];
    if (row)
      fill(
        own,
        chartFrame({ title: `Clusters of ${row.scorer}`, source, simulated }, sizeChart(row.sizes)),
      );
  };
  whose.onchange = draw;
  draw();
  const all = chartFrame({ title: 'Sizes of all clusters', source, simulated }, sizeChart(sizes));
  return [
    field('Scorer of the second histogram', whose),
    h('div', { class: 'cluster-charts' }, all, own),
  ];
}

/** Corrections do not change F, so unsaved ones take their parent's.
 * @param {Version} version
 * @param {AbortSignal} signal
 * @returns {Promise<PooledF>} */
async function loadF(version, signal) {
  const saved = version.id ?? version.parent_id;
  if (saved)
    return (await api('GET', `/clusterings/${saved}/summary`, undefined, { signal })).f_score;
  const body = { ...settingsOf(version), save: false, f_score: true };
  return (await api('POST', `/trials/${version.trial_id}/clusterings`, body, { signal })).overview
    .f_score;
}

/** @param {Version} version
 * @param {Trial} trial
 * @param {AbortSignal} signal */
export async function showSummary(version, trial, signal) {
  const { totals, checks } = version.overview;
  const scorers = byName(version.overview.scorers, (row) => row.scorer);
  const f = h('div', { role: 'status' }, 'Working out F and its chance level…');
  const download = (/** @type {string} */ format) =>
    h(
      'a',
      {
        class: 'button',
        href: `/api/v1/clusterings/${version.id}/summary?format=${format}`,
        download: `clustering-${version.id}.${format}`,
      },
      format.toUpperCase(),
    );
  const counts = facts([
    ['Marks', written(totals.marks)],
    totals.marks_left_out > 0 && ['Marks not chosen', written(totals.marks_left_out)],
    ['Clusters', written(totals.clusters)],
    ['Kept', written(totals.kept)],
    ['Dropped', written(totals.dropped)],
    ['Excluded by hand', written(totals.excluded)],
  ]);
  const doubts = /** @type {Check[]} */ (Object.keys(CHECKS)).filter(
    (check) => check !== 'dropped',
  );
  const { element } = modal(
    {
      title: version.id ? `Summary of clustering ${version.id}` : 'Summary, not saved yet',
      wide: true,
      signal,
    },
    h(
      'div',
      { class: 'row', tabindex: -1, autofocus: true },
      h('span', { class: 'grow' }, describeSettings(version), ' ', simulatedBadge(trial.simulated)),
      version.id !== null && ['json', 'csv'].map(download),
    ),
    h(
      'div',
      { class: 'cluster-charts' },
      counts,
      facts(doubts.map((check) => [CHECKS[check].name, count(checks[check].length, 'case')])),
    ),
    f,
    scorerTable(scorers),
    ...histograms(version, scorers, trial),
  );
  element.classList.add('cluster-summary');
  try {
    const pooled = await loadF(version, signal);
    const chance = pooled.chance !== null && `; by chance ${decimal(pooled.chance, 3)}`;
    fill(
      f,
      h('p', {}, h('strong', {}, 'F between scorers: ', figureText(pooled.f), chance)),
      hint(
        'Under these thresholds, on finished recordings. Chance is the F of the same marks shifted in time.',
      ),
    );
  } catch (error) {
    fill(f, errorNotice(error));
  }
}
