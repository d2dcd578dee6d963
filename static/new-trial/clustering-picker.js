// Choosing a saved clustering. The server logs each look at them, so only those of the chosen
// trial are asked for, and only while the picker shows.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice, field, select } from '../lib/forms.js';
import { describeSaved, describeSettings, MODES } from '../lib/trials.js';

/** @import {ClusteringSummary} from '../lib/types.js' */

/** @param {import('./material.js').Stock} stock
 * @param {AbortSignal} signal */
export function clusteringPicker({ trials, source, trial: edited, query }, signal) {
  const wanted = query.get('clustering');
  /** An edited trial's own clustering stands, unseen, until another is asked for. */
  let standing = edited?.clustering_id ?? null;
  const marking = trials.filter(
    (trial) => MODES[trial.mode].marks && trial.state !== 'draft' && !trial.gold_id,
  );
  marking.sort((a, b) => b.id - a.id);
  const trial = select(marking.map((t) => [t.id, t.simulated ? `${t.name} (simulated)` : t.name]));
  if (source) trial.value = String(source.id);
  const found = h('div');
  const none = 'There are no marks to classify yet. Run a “Mark events” trial first.';
  const choosing = marking.length
    ? [field('Marks from', trial), found]
    : h('p', { class: 'notice' }, none);
  async function chooseAnother() {
    standing = null;
    fill(element, choosing);
    trial.focus();
    await load();
  }
  const own = h(
    'p',
    { class: 'row' },
    `The events are those of clustering ${standing}.`,
    h('button', { type: 'button', onclick: chooseAnother }, 'Choose another'),
  );
  const element = h('div', { class: 'stack' }, standing ? own : choosing);
  /** @type {ClusteringSummary[]} */
  let offered = [];
  /** @type {HTMLSelectElement | null} */
  let picker = null;
  let isLoaded = false;

  /** @param {(ClusteringSummary & {newer_id?: number | null})[]} saved Newest first. */
  function offer(saved) {
    if (saved.length === 0) {
      const link = h('a', { href: `#/trials/${trial.value}/clusters` }, 'Cluster its marks first');
      return fill(found, h('p', { class: 'notice' }, 'It has no saved clustering. ', link, '.'));
    }
    const list = (picker = select(saved.map((one) => [String(one.id), describeSaved(one)])));
    offered = saved;
    const settings = h('span');
    const stale = '. A channel was corrected after this was saved: better cluster again.';
    const describe = () => {
      const chosen = saved[list.selectedIndex];
      const newer = chosen.newer_id
        ? `. Clustering ${chosen.newer_id} is a corrected version of this one`
        : '';
      fill(settings, describeSettings(chosen), newer, chosen.stale && stale);
    };
    list.selectedIndex = Math.max(
      0,
      saved.findIndex(({ id }) => String(id) === wanted),
    );
    list.onchange = describe;
    describe();
    fill(found, field('Saved clustering', list, settings));
    list.dispatchEvent(new Event('input', { bubbles: true }));
  }

  async function load() {
    const id = trial.value;
    isLoaded = true;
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
      if (!shown || standing || isLoaded || !trial.value) return;
      await load();
    },
    kept: () => (picker ? offered[picker.selectedIndex].summary.kept : undefined),
    value() {
      if (standing) return standing;
      if (!picker) throw new Error('Choose a saved clustering.');
      return Number(picker.value);
    },
  };
}
