// The tabs of the panel's verdict, and of the number of readers.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { empty, hint, linkButton } from '../lib/page.js';
import { accuracyChart, METHODS, panelCharts, verdictFigures } from './consensus-figures.js';
import { fConsensusFigures } from './f-figures.js';
import { noVotes } from './overview.js';
import { matchPicker } from './pairs.js';
import { withQuery } from './scene.js';

/** @import {Scene} from './scene.js' */
/** @import {Consensus, FReport, Report} from './types.js' */

/** The pickers of how a verdict is reached, and the rule as the API takes it.
 * @param {Scene} scene */
export function rulePickers(scene) {
  const method = scene.picker(
    'method',
    'Verdict by',
    Object.entries(METHODS).map(([id, { name }]) => [id, name]),
  );
  const readers =
    scene.state.scorers?.split(',').filter(Boolean).length || scene.trial.scorers?.length;
  /** @type {[string, string][]} */
  const numbers = Array.from({ length: readers ?? 0 }, (_, i) => [`${i + 1}`, `${i + 1}`]);
  const least =
    method.value === 'at_least'
      ? scene.picker('k', 'Votes needed', [['', 'Over half'], ...numbers])
      : null;
  return {
    elements: [method.element, least?.element],
    rule: { method: method.value, k: least?.value },
  };
}

/** @param {Scene} scene
 * @param {Consensus & Report} report */
function nextSteps(scene, { method, least_votes: k, round, resolved, unresolved, adjudicated }) {
  const { id } = scene.trial;
  const ruled = adjudicated > 0 ? ` (${adjudicated.toLocaleString('en')} by an adjudicator)` : '';
  const freeze = withQuery('#/gold-standards', { trial: id, ...scene.inputs, method, k, round });
  const only = { tab: 'items', show: 'unresolved' };
  const open = withQuery(`#/trials/${id}/report`, { ...scene.inputs, method, k, ...only });
  return h(
    'div',
    { class: 'row' },
    h(
      'p',
      { class: 'grow' },
      `${count(resolved, 'verdict')}${ruled}; ${unresolved.toLocaleString('en')} unresolved.`,
    ),
    unresolved > 0 && linkButton(open, 'See the unresolved'),
    !scene.mode.marks && linkButton(`#/trials/${id}/rounds`, 'Adjudicate'),
    linkButton(freeze, 'Freeze as a gold standard', true),
  );
}

/** @param {Scene} scene */
function classConsensus(scene) {
  const { elements, rule } = rulePickers(scene);
  const path = scene.path('consensus', rule);
  return scene.part(
    'Consensus: what events are',
    path,
    (/** @type {Consensus & Report} */ report, easel) => {
      if (report.resolved + report.unresolved === 0) return [noVotes(easel)];
      // The last class is usually the one that matters: epileptiform, abnormal.
      /** @type {[string, string][]} */
      const classes = report.classes.map((name, i) => [`${i + 1}`, name]);
      const of = scene.picker('of', 'Sensitivity and specificity for', classes.reverse());
      return [
        nextSteps(scene, report),
        Number(report.round) > 1 &&
          hint('Readers’ own figures are from the first round, before any discussion.'),
        verdictFigures(easel, report),
        h('div', { class: 'row report-choices' }, of.element),
        accuracyChart(easel, report, report.classes[Number(of.value) - 1]),
      ];
    },
    elements,
  );
}

/** @param {Scene} scene */
function markConsensus(scene) {
  const match = matchPicker(scene);
  const path = scene.fPath(match.value, { consensus: 'true' });
  const freeze = `#/gold-standards?trial=${scene.trial.id}`;
  return scene.part(
    'Consensus: where events are',
    path,
    (/** @type {FReport} */ report, easel) => {
      if (report.scorers.length < 3)
        return [empty('A scorer is held to two others or more. Assign or import a third.')];
      return [fConsensusFigures(easel, report)];
    },
    [match.element, !scene.mode.classes && linkButton(freeze, 'Freeze as a gold standard')],
  );
}

/** @param {Scene} scene */
export const consensusTab = (scene) =>
  Promise.all([
    scene.mode.classes && classConsensus(scene),
    scene.mode.marks && markConsensus(scene),
  ]);

/** @param {Scene} scene */
export const panelTab = (scene) =>
  Promise.all([
    scene.part(
      'Agreement against the number of readers',
      scene.path('panel-size'),
      (report, easel) => panelCharts(easel, report),
    ),
  ]);
