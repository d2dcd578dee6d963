// The tab of each reader against themselves: from repeats, or from another trial.
import { listAll } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { empty, hint } from '../lib/page.js';
import { MODES } from '../lib/trials.js';
import { fScorerFigures, MATCHED, matchRule } from './f-figures.js';
import { selfCharts } from './kappa-figures.js';
import { kappaPart } from './overview.js';
import { matchPicker } from './pairs.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {Scene} from './scene.js' */
/** @import {FReport} from './types.js' */

export const REPEATS_TITLE = 'Each scorer against their own repeats';
export const REPEATS_WORDS =
  'From the items shown twice. Only first showings enter the figures between scorers.';

const NOBODY = 'Nobody has read the same EEG in both trials. Choose another.';

/** @param {Scene} scene
 * @param {Trial} other */
function fAgainst(scene, other) {
  const match = matchPicker(scene);
  const path = scene.fPath(match.value, { against: other.id });
  return scene.part(
    'Earlier trial: where events are',
    path,
    (/** @type {FReport} */ report, easel) => {
      const scores = report.against?.scorers ?? [];
      if (scores.length === 0) return [empty(NOBODY)];
      const title = `Each scorer against their own marks in “${other.name}”, ${MATCHED[report.match]}`;
      return [
        fScorerFigures(easel, title, scores, {
          note: matchRule(report),
          precision: 'This trial’s marks made in both',
          recall: 'The other’s marks made in both',
        }),
      ];
    },
    [match.element],
  );
}

/** @param {Scene} scene
 * @param {Trial} other */
const kappaAgainst = (scene, other) =>
  kappaPart(
    scene,
    'Earlier trial: what events are',
    ({ against }, easel) => {
      if (!against?.items || against.scorers.length === 0) return [empty(NOBODY)];
      const title = `Each scorer against their own answers in “${other.name}”`;
      return selfCharts(easel, title, against.scorers, scene.weights);
    },
    { against: other.id },
  );

/** @param {Scene} scene */
export async function selvesTab(scene) {
  const { trial, mode, signal } = scene;
  /** @type {Trial[]} */
  const trials = await listAll('/trials?archived=any', { signal });
  const others = trials.filter(({ id, mode: its, gold_id }) => {
    const { marks, classes } = MODES[its];
    return id !== trial.id && !gold_id && ((marks && mode.marks) || (classes && mode.classes));
  });
  /** @type {[string, string][]} */
  const options = others.map(({ id, name }) => [`${id}`, name]);
  const picker = scene.picker('against', 'Earlier trial', [['', 'None'], ...options]);
  const other = others.find(({ id }) => `${id}` === picker.value);
  const none = 'No item has been answered twice. A trial shows repeats if it is set up with them.';
  const how =
    'Choose a trial in which the same scorers read the same EEG, to see how steady each is over time.';
  return Promise.all([
    !mode.marks &&
      kappaPart(scene, 'Repeats', ({ repeats }, easel) =>
        repeats.some(({ items }) => items > 0)
          ? [hint(REPEATS_WORDS), selfCharts(easel, REPEATS_TITLE, repeats, scene.weights)]
          : [empty(none)],
      ),
    h('div', { class: 'row report-choices' }, picker.element, hint(how)),
    other && MODES[other.mode].classes && kappaAgainst(scene, other),
    other && MODES[other.mode].marks && mode.marks && fAgainst(scene, other),
  ]);
}
