// Choosing a saved clustering. The server logs each look at them, so only those of the chosen
// trial are asked for, and only while the picker shows.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice, field, select } from '../lib/forms.js';
import { describeSaved, describeSettings, MODES } from '../lib/trials.js';

/** @import {ClusteringSummary, Trial} from '../lib/types.js' */

/** @param {Trial[]} trials
 * @param {Trial | undefined} source
 * @param {string | null} wanted The id of one of the source's clusterings.
 * @param {AbortSignal} signal */
export function clusteringPicker(trials, source, wanted, signal) {
  const marking = trials.filter((trial) => MODES[trial.mode].marks && trial.state !== 'draft');
  marking.sort((a, b) => b.id - a.id);
  const trial = select(marking.map((t) => [t.id, t.simulated ? `${t.name} (simulated)` : t.name]));
  if (source) trial.value = String(source.id);
  const found = h('div');
  const none = 'There are no marks to classify yet. Run a “Mark events” trial first.';
  const element = h(
    'div',
    { class: 'stack' },
    marking.length ? [field('Marks from', trial), found] : h('p', { class: 'notice' }, none),
  );
  /** @type {HTMLSelectElement | null} */
  let picker = null;

  /** @param {ClusteringSummary[]} saved Newest first. */
  function offer(saved) {
    if (saved.length === 0) {
      const link = h('a', { href: `#/trials/${trial.value}/clusters` }, 'Cluster its marks first');
      return fill(found, h('p', { class: 'notice' }, 'It has no saved clustering. ', link, '.'));
    }
    const list = (picker = select(saved.map((one) => [String(one.id), describeSaved(one)])));
    const settings = h('span');
    const stale = '. A channel was corrected after this was saved: better cluster again.';
    const describe = () => {
      const chosen = saved[list.selectedIndex];
      fill(settings, describeSettings(chosen), chosen.stale && stale);
    };
    list.selectedIndex = Math.max(
      0,
      saved.findIndex(({ id }) => String(id) === wanted),
    );
    list.onchange = describe;
    describe();
    fill(found, field('Saved clustering', list, settings));
  }

  async function load() {
    const id = trial.value;
    picker = null;
    fill(found);
    try {
      const saved = await listAll(`/trials/${id}/clusterings`, { signal });
      if (id === trial.value) offer(saved.sort((a, b) => b.id - a.id));
    } catch (error) {
      if (id === trial.value) fill(found, errorNotice(error));
    }
  }
  trial.onchange = load;

  return {
    element,
    /** @param {boolean} shown */
    async setShown(shown) {
      element.hidden = !shown;
      if (shown && !picker && trial.value) await load();
    },
    value() {
      if (!picker) throw new Error('Choose a saved clustering.');
      return Number(picker.value);
    },
  };
}
