// Agreement on what events are: over all scorers, by class, by pair, and with oneself.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { card, empty, hint, swatch, table } from '../lib/page.js';
import { cohenMatrices } from './cohen-matrix.js';
import { figure, reportCard, withFootnotes } from './figures.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Figure, Kappa, KappaReport, Trial} from '../lib/types.js' */
/** @typedef {(name: string) => Child[]} ClassLabel */

/** @param {KappaReport} report
 * @param {Trial} trial
 * @param {string} from
 * @param {Child} picker Of the clustering, where the items are clusters. */
export function kappaSections(report, trial, from, picker) {
  const colours = new Map(trial.class_styles.map(({ name, colour }) => [name, colour]));
  /** @type {ClassLabel} */
  const label = (name) => [swatch(colours.get(name) ?? 'var(--line)'), name];
  const [noun, title] =
    trial.mode === 'classify_recording'
      ? ['recording', 'What recordings are']
      : ['event', 'What events are'];
  if (report.items === 0) {
    const none = `No ${noun} has a class yet. Figures appear here as scorers answer.`;
    return [reportCard(title, from, picker, empty(none), whoVotes(report))];
  }
  const unmarked = report.with_not_marked;
  return [
    reportCard(
      title,
      from,
      picker,
      agreement(report, noun, label),
      leftOut(report),
      whoVotes(report),
    ),
    report.repeats.length > 0 && repeatsCard(report.repeats),
    unmarked &&
      card(
        'With “not marked” as a class',
        hint(
          'Every cluster counts here, the dropped ones too. ',
          'A scorer who finished its recording without marking it votes “not marked”.',
        ),
        agreement(unmarked, noun, label),
      ),
  ];
}

/** @param {KappaReport} report */
function leftOut({ left_out: { cannot_read, practice } = { cannot_read: 0, practice: 0 } }) {
  const parts = [
    practice > 0 && count(practice, 'practice item'),
    cannot_read > 0 && `${count(cannot_read, 'answer')} of “cannot read”`,
  ].filter(Boolean);
  return parts.length > 0 && hint(`Left out: ${parts.join(' and ')}.`);
}

/** @param {KappaReport} report */
function whoVotes({ machines = [], removed = [] }) {
  const gone = `Removed since this clustering was saved: ${removed.join(', ')}. `;
  return [
    machines.length > 0 && hint(`Detectors have no vote here: ${machines.join(', ')}.`),
    removed.length > 0 && hint(gone, 'Their copied marks vote, but not where “not marked” counts.'),
  ];
}

/** @param {Kappa} kappa
 * @param {string} noun
 * @param {ClassLabel} label */
function agreement(kappa, noun, label) {
  /** @type {[string, Figure][]} */
  const overall = [
    ['Fleiss’ kappa', kappa.fleiss],
    ['Gwet’s AC1', kappa.ac1],
    ['Krippendorff’s alpha', kappa.alpha],
    ['Raw agreement', kappa.raw_agreement],
  ];
  const tiles = overall.map(([name, value]) =>
    h('div', {}, h('dt', {}, name), h('dd', {}, figure(value))),
  );
  return [
    hint(
      `${count(kappa.items, noun)}, ${count(kappa.scorers.length, 'scorer')}. `,
      'Kappa is 0 for agreement by chance and 1 for full agreement; the words are Landis and Koch’s.',
    ),
    h('dl', { class: 'tiles' }, tiles),
    h('h3', {}, 'Each class against the rest'),
    classTable(kappa, label),
    cohenMatrices(kappa),
    h('h3', {}, 'Answers by class'),
    countTable(kappa, label),
  ];
}

/** @param {Kappa} kappa
 * @param {ClassLabel} label */
function classTable({ classes, by_class }, label) {
  const rows = classes.map((name) => ({ name, ...by_class[name] }));
  return withFootnotes((shown) =>
    table('Each class against the rest', rows, [
      { title: 'Class', cell: (row) => label(row.name) },
      { title: 'Prevalence', right: true, cell: (row) => shown(row.prevalence) },
      { title: 'Positive agreement', right: true, cell: (row) => shown(row.positive_agreement) },
      { title: 'Negative agreement', right: true, cell: (row) => shown(row.negative_agreement) },
      { title: 'Fleiss’ kappa', right: true, cell: (row) => shown(row.fleiss) },
    ]),
  );
}

/** @param {Kappa} kappa
 * @param {ClassLabel} label */
function countTable({ classes, scorers }, label) {
  const rows = scorers.map((s) => ({ ...s, counts: new Map(Object.entries(s.class_counts)) }));
  const perClass = classes.map((name) => ({
    title: label(name),
    right: true,
    cell: (/** @type {typeof rows[0]} */ row) => row.counts.get(name) ?? 0,
  }));
  return table('Answers by class', rows, [
    { title: 'Scorer', cell: (row) => row.name },
    ...perClass,
    {
      title: 'All',
      right: true,
      cell: (row) => [...row.counts.values()].reduce((a, b) => a + b, 0),
    },
  ]);
}

/** @param {KappaReport['repeats']} repeats */
function repeatsCard(repeats) {
  return card(
    'Each scorer against themselves',
    hint('From the items shown twice. Only first showings enter the figures between scorers.'),
    withFootnotes((shown) =>
      table('Repeats', repeats, [
        { title: 'Scorer', cell: (row) => row.scorer },
        { title: 'Answered twice', right: true, cell: (row) => row.items },
        { title: 'Cohen’s kappa', right: true, cell: (row) => shown(row.cohen) },
      ]),
    ),
  );
}
