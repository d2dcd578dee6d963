// Learning curves: a trainee's own, or everyone's for staff.
import { figureText, hasInterval, valueText } from '../charts/figures.js';
import { forestPlot } from '../charts/forest.js';
import { chartFrame } from '../charts/frame.js';
import { lineChart } from '../charts/line.js';
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { field, select } from '../lib/forms.js';
import { card, empty, hint, linkButton, page, simulatedBadge, table } from '../lib/page.js';
import { STAFF } from '../lib/roles.js';
import { isFinished, MODES, scoringLink } from '../lib/trials.js';
import { dataLinks } from '../report/provenance.js';

/** @import {Caption, Figure} from '../charts/types.js' */
/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {LearningReport, Level, Measure, Trainee} from './types.js' */

/** @type {Record<Measure, string>} */
const MEASURES = {
  f: 'F',
  recall: 'Events found',
  precision: 'Marks that were events',
  accuracy: 'Right class',
  kappa: 'Kappa',
};
const ATTEMPTS = ['First', 'Second', 'Third', 'Fourth'];
const NOTHING = { value: null };

/** @typedef {{report: LearningReport, unit: string, caption: (title: string, note?: string) => Caption}} View */

/** @param {Level} level */
const measuresOf = (level) =>
  /** @type {Measure[]} */ (Object.keys(MEASURES)).filter((measure) => measure in level);

/** @param {Figure | undefined} figure */
function cell(figure = NOTHING) {
  if (hasInterval(figure)) return figureText(figure, 2);
  return h('span', { title: figureText(figure, 2) }, valueText(figure, 2));
}

/** What the curves can show: each measure, and each class's share of right answers.
 * @param {Level} level
 * @returns {{name: string, measure?: Measure, of: (level: Level) => Figure}[]} */
const curveChoices = (level) => [
  ...measuresOf(level).map((measure) => ({
    name: MEASURES[measure],
    measure,
    of: (/** @type {Level} */ other) => other[measure] ?? NOTHING,
  })),
  ...Object.keys(level.by_class).map((name) => ({
    name: `Sensitivity to ${name}`,
    of: (/** @type {Level} */ other) => other.by_class[name].sensitivity,
  })),
];

/** @param {View} view
 * @param {Trainee[]} trainees
 * @param {ReturnType<typeof curveChoices>[number]} choice */
function curveChart({ report, unit, caption }, trainees, { name, measure, of }) {
  const series = trainees.map(({ scorer, curve }) => ({
    name: scorer,
    points: curve.map((point) => ({ x: point.to, figure: of(point) })),
  }));
  const panel = (measure === 'accuracy' || measure === 'kappa') && report.panel?.[measure];
  if (panel && panel.value !== null) {
    const last = Math.max(...trainees.map((trainee) => trainee.first_attempts.count));
    const points = [0, last].map((x) => ({ x, figure: panel }));
    series.push({ name: 'A panel member against the others', points });
  }
  const { settings, resampling } = report.provenance;
  const resampled = resampling.unit === 'recording' ? 'recordings' : 'patients';
  const note = `First attempts only, about ${count(settings.block, unit)} to a point. Intervals resample ${resampled}; a point has none if under five of them, or if they all agree.`;
  const drawing = lineChart({ series, xAxis: `First attempts (${unit}s)`, yAxis: name });
  return chartFrame(caption('Learning curve', note), drawing);
}

/** The change is called one only where its interval leaves out zero.
 * @param {LearningReport} report
 * @param {Trainee} trainee */
function changeText({ measure }, { change }) {
  if (change.value === null) return 'There are too few attempts yet to tell of any change.';
  const what = measure === 'f' ? 'F' : 'the share of right answers';
  const meaning = !hasInterval(change)
    ? 'Without an interval, that cannot be told from chance.'
    : change.low > 0
      ? 'That is an improvement.'
      : change.high < 0
        ? 'That is a decline.'
        : 'That could be chance.';
  return `From the first half to the second, ${what} changed by ${figureText(change, 2)}. ${meaning}`;
}

/** @param {View} view
 * @param {Trainee} trainee */
function details({ report, unit, caption }, trainee) {
  const { first_attempts: first, against_others: own } = trainee;
  const levels = [{ ...first, attempt: 1 }, ...trainee.returns];
  const attempts = table('Attempts', levels, [
    { title: 'Attempt', cell: (level) => ATTEMPTS[level.attempt - 1] },
    { title: 'On', cell: (level) => count(level.count, unit), right: true },
    ...measuresOf(first).map((measure) => ({
      title: MEASURES[measure],
      cell: (/** @type {Level} */ level) => cell(level[measure]),
      right: true,
    })),
  ]);
  const rows = Object.entries(first.by_class).flatMap(([name, { sensitivity, precision }]) => [
    { label: `${name}: sensitivity`, figure: sensitivity },
    ...(precision ? [{ label: `${name}: precision`, figure: precision }] : []),
  ]);
  const byClass = `Sensitivity is the share of the panel's cases that were caught${first.kappa || first.accuracy ? '; precision, how often the panel agreed when the class was given' : ''}.`;
  const compared = report.panel &&
    own && [
      { name: trainee.scorer, ...own },
      { name: 'A panel member', ...report.panel },
    ];
  return [
    card(
      'First attempts and returns',
      h('p', {}, changeText(report, trainee)),
      attempts,
      hint(
        'What was missed comes back after its answer has been seen, so returns show memory too.',
      ),
    ),
    rows.length > 0 &&
      card(
        'By class',
        chartFrame(
          caption('First attempts by class', byClass),
          forestPlot({ rows, axis: 'Share' }),
        ),
      ),
    compared &&
      card(
        'Beside the panel',
        table('Against the other members', compared, [
          { title: 'Reader', cell: (row) => row.name },
          { title: MEASURES.accuracy, cell: (row) => cell(row.accuracy), right: true },
          { title: MEASURES.kappa, cell: (row) => cell(row.kappa), right: true },
        ]),
        hint(
          'Both face the majority of the panel less one member, so nobody meets their own vote.',
        ),
      ),
  ];
}

/** @param {View} view */
function overview({ report: { trainees, measure }, unit }) {
  return table('Trainees', trainees, [
    { title: 'Trainee', cell: (row) => row.scorer },
    { title: 'First attempts', cell: (row) => count(row.first_attempts.count, unit), right: true },
    { title: 'Left to do', cell: (row) => row.total - row.done, right: true },
    { title: MEASURES[measure], cell: (row) => cell(row.first_attempts[measure]), right: true },
    { title: 'Second half less first', cell: (row) => cell(row.change), right: true },
  ]);
}

/** The curve, and the details of the trainee who is chosen.
 * @param {View} view
 * @param {Trainee[]} trainees Those who have begun. */
function explorer(view, trainees) {
  const choices = curveChoices(trainees[0].first_attempts);
  const [chart, below] = [h('div'), h('div', { class: 'stack' })];
  const shown = select(
    choices.map(({ name }, i) => [i, name]),
    { onchange: draw },
  );
  const who = select(
    trainees.map(({ scorer }, i) => [i, scorer]),
    { onchange: draw },
  );
  if (trainees.length > 1) who.append(h('option', { value: 'all' }, 'Everyone'));
  function draw() {
    const trainee = trainees[who.selectedIndex];
    fill(chart, curveChart(view, trainee ? [trainee] : trainees, choices[shown.selectedIndex]));
    fill(below, trainee && details(view, trainee));
  }
  draw();
  const fields = [!view.report.only_own && field('Trainee', who), field('Show', shown)];
  return [card('Progress', h('div', { class: 'row' }, fields), chart), below];
}

/** @param {LearningReport} report */
function footnotes({ provenance: { exclusions, resampling, version } }) {
  /** @type {{count: number, unit: string, reason: string}[]} */
  const leftOut = exclusions;
  return [
    ...leftOut.map((out) =>
      hint(`Left out: ${count(out.count, out.unit.replace(/s$/, ''))}. ${out.reason}`),
    ),
    hint(`Brackets hold 95% intervals. Seed ${resampling.seed}; eegnet ${version}.`),
  ];
}

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, signal, user }) {
  const path = `/trials/${params.trial}/reports/learning`;
  /** @type {[Trial, LearningReport]} */
  const [trial, report] = await Promise.all([
    api('GET', `/trials/${params.trial}`, undefined, { signal }),
    api('GET', path, undefined, { signal }),
  ]);
  const { settings, resampling, version, stale_reasons } = report.provenance;
  const gold = `“${settings.gold_standard}”, version ${settings.gold_version}`;
  const source = `${trial.name}; gold standard ${gold}; seed ${resampling.seed}; eegnet ${version}`;
  /** @type {View} */
  const view = {
    report,
    unit: MODES[trial.mode].unit,
    caption: (title, note) => ({ title, note, source, simulated: trial.simulated }),
  };
  const begun = report.trainees.filter(({ first_attempts }) => first_attempts.count > 0);
  const canTrain = trial.state === 'open' && trial.progress && !isFinished(trial.progress);
  const isStaff = STAFF.includes(user.role);
  const content = page(
    {
      title: report.only_own ? 'Your learning curve' : 'Learning curves',
      parent: isStaff ? [`#/trials/${trial.id}`, 'Trial'] : ['#/', 'Your trials'],
      badges: simulatedBadge(trial.simulated),
      intro: `${trial.name}, against the gold standard ${gold}.`,
      actions: [
        dataLinks('Learning curves', path),
        canTrain && linkButton(scoringLink(trial), 'Go on training', true),
      ],
    },
    stale_reasons.map((/** @type {string} */ text) => h('p', { class: 'notice warn' }, text)),
    isStaff && report.only_own && hint('Other trainees show here once you have finished.'),
    !report.only_own && begun.length > 0 && card('Trainees', overview(view)),
    begun.length > 0
      ? [...explorer(view, begun), h('div', { class: 'stack tight' }, footnotes(report))]
      : empty("The curve begins once the panel's answer to a first attempt has been seen."),
  );
  fill(root, content);
}
