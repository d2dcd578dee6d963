// The choices that hold for every tab: round, clustering, scorers and weights.
import { h } from '../lib/dom.js';
import { choices, field, form, modal } from '../lib/forms.js';
import { describeSaved } from '../lib/trials.js';
import { byName } from './figures.js';

/** @import {ClusteringSummary} from '../lib/types.js' */
/** @import {Scene} from './scene.js' */
/** @typedef {[value: string, text: string]} Option */

/** @param {Scene} scene */
function scorerChooser(scene) {
  const readers = (scene.trial.scorers ?? []).filter(
    ({ kind, adjudicator }) => kind !== 'machine' && !adjudicator,
  );
  const chosen = scene.state.scorers ? scene.state.scorers.split(',') : null;
  function onclick() {
    const options = byName(readers, ({ name }) => name).map(({ id, name }) => ({
      value: id,
      label: name,
      checked: chosen?.includes(`${id}`) ?? true,
    }));
    const list = choices('Scorers to count', 'checkbox', options);
    list.element.classList.add('compact');
    const submit = async () => {
      const ids = list.values();
      if (ids.length < 2) throw new Error('Choose two scorers or more.');
      close();
      scene.choose({ scorers: ids.length === readers.length ? '' : ids.join(',') });
    };
    const heading = { title: 'Choose scorers', signal: scene.signal };
    const { close } = modal(heading, form('Show the figures', submit, list.element));
  }
  const text = chosen ? `${chosen.length} of ${readers.length}` : `All ${readers.length}`;
  const button = h(
    'button',
    { onclick, 'data-choice': 'scorers', 'aria-label': `Scorers: ${text}` },
    text,
  );
  return (readers.length > 2 || chosen) && field('Scorers', button);
}

/** @param {Scene} scene
 * @param {ClusteringSummary[]} saved */
export function controls(scene, saved) {
  const { mode, lastRound, trial } = scene;
  /** @type {Option[]} */
  const rounds = Array.from({ length: lastRound }, (_, i) => [`${i + 1}`, `Round ${i + 1}`]);
  /** @type {Option[]} */
  const clusterings = saved.map((one) => [`${one.id}`, describeSaved(one)]);
  const fields = [
    lastRound > 1 &&
      scene.picker('round', 'Round', [['', 'First for agreement, latest for verdicts'], ...rounds])
        .element,
    mode.marks &&
      mode.classes &&
      scene.picker('clustering', 'Events from', [['', 'The marks as they are now'], ...clusterings])
        .element,
    scorerChooser(scene),
    trial.ordered &&
      scene.picker('weights', 'Weights', [
        ['linear', 'Linear'],
        ['quadratic', 'Quadratic'],
      ]).element,
  ];
  return h('div', { class: 'row report-choices' }, fields);
}
