// A trial's agreement, in tabs: F where scorers mark, kappa where they classify.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice } from '../lib/forms.js';
import { linkButton, page } from '../lib/page.js';
import { trialBadges } from '../lib/trials.js';
import { consensusTab, panelTab } from './consensus.js';
import { controls } from './controls.js';
import { itemsTab } from './items.js';
import { trialNotices } from './notices.js';
import { classesTab, overviewTab } from './overview.js';
import { pairsTab } from './pairs.js';
import { Scene, withQuery } from './scene.js';
import { selvesTab } from './selves.js';
import { splitsTab } from './splits.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {ClusteringSummary, ScreenContext, Trial} from '../lib/types.js' */
/** @typedef {(scene: Scene) => Promise<Child[]>} Draw */

/** @type {{id: string, name: string, draw: Draw, needsClasses?: boolean}[]} */
const TABS = [
  { id: '', name: 'Overview', draw: overviewTab },
  { id: 'pairs', name: 'Pairs', draw: pairsTab },
  { id: 'classes', name: 'Classes', draw: classesTab, needsClasses: true },
  { id: 'self', name: 'Self-agreement', draw: selvesTab },
  { id: 'splits', name: 'Splits', draw: splitsTab },
  { id: 'items', name: 'Items', draw: itemsTab, needsClasses: true },
  { id: 'consensus', name: 'Consensus', draw: consensusTab },
  { id: 'panel', name: 'Number of readers', draw: panelTab, needsClasses: true },
];

/** Clusterings can be withheld from someone who may see the report.
 * @param {Scene} scene
 * @returns {Promise<ClusteringSummary[]>} */
async function savedClusterings({ trial, mode, signal }) {
  if (!mode.marks || !mode.classes) return [];
  return listAll(`/trials/${trial.id}/clusterings`, { signal }).catch((error) => {
    if (error.code !== 'blinded') throw error;
    return [];
  });
}

/** @param {Scene} scene
 * @param {typeof TABS} tabs
 * @param {(typeof TABS)[0]} current */
const tabLinks = (scene, tabs, current) =>
  tabs.map(({ id, name }) => {
    /** @param {MouseEvent} event */
    function onclick(event) {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      scene.choose({ tab: id });
    }
    const marks = { 'aria-current': id === current.id && 'page', 'data-choice': `tab-${id}` };
    return h('a', { href: scene.address({ tab: id }), onclick, ...marks }, name);
  });

/** Every choice is in the address: `tab`, `round`, `clustering`, `scorers`, `weights` and each
 * tab's own. For tests, the body has `data-tab` once it is drawn.
 * @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, context) {
  const { params, signal } = context;
  const path = `/trials/${params.trial}`;
  /** @type {Trial} */
  const trial = await api('GET', path, undefined, { signal });
  const scene = new Scene(root, trial, context);
  const tabs = TABS.filter(({ needsClasses }) => scene.mode.classes || !needsClasses);
  fill(root, h('p', { class: 'empty', role: 'status' }, 'Working out the figures…'));
  const saved = await savedClusterings(scene);
  const nav = h('nav', { class: 'report-tabs', 'aria-label': 'Parts of the report' });
  const body = h('div', { class: 'stack report-body' });
  const study = linkButton('', 'Study report');
  let turns = 0;

  async function draw() {
    const turn = ++turns;
    const tab = tabs.find(({ id }) => id === scene.state.tab) ?? tabs[0];
    body.ariaBusy = 'true';
    delete body.dataset.tab;
    const content = await tab.draw(scene).catch((error) => {
      if (turn === 1) throw error;
      return [errorNotice(error)];
    });
    if (turn !== turns) return;
    const focused = document.activeElement?.getAttribute('data-choice');
    const { scrollTop } = root;
    const { method, k, weights } = scene.state;
    study.href = withQuery(`#${path}/study-report`, { ...scene.inputs, method, k, weights });
    fill(nav, tabLinks(scene, tabs, tab));
    fill(body, controls(scene, saved), content);
    body.ariaBusy = null;
    body.dataset.tab = tab.name;
    root.scrollTop = scrollTop;
    const again = root.querySelector(`[data-choice="${focused}"]`);
    if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  }
  scene.redraw = draw;
  await draw();
  const heading = {
    title: `Report on “${trial.name}”`,
    parent: /** @type {[string, string]} */ ([`#${path}`, 'Trial']),
    badges: trialBadges(trial),
    actions: study,
  };
  fill(root, page(heading, trialNotices(trial), nav, body));
}
