// Every report of a trial on one page to print, with the methods paragraph.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { outcome } from '../lib/forms.js';
import { page } from '../lib/page.js';
import { trialBadges } from '../lib/trials.js';
import { trialNotices } from '../report/notices.js';
import { dataLinks, versionText, warningNotices } from '../report/provenance.js';
import { withQuery } from '../report/scene.js';
import { studySections } from './sections.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {Study} from './sections.js' */

/** Browsers give no clipboard to a page served without TLS, so there the text is selected.
 * @param {string} methods */
function methodsSection(methods) {
  const paragraph = h('p', { class: 'methods' }, methods);
  const result = outcome();
  const copy = result.button('Copy the paragraph', async () => {
    try {
      await navigator.clipboard.writeText(methods);
      return 'Copied.';
    } catch {
      getSelection()?.selectAllChildren(paragraph);
      return 'The paragraph is selected: press Ctrl+C to copy it.';
    }
  });
  const head = h('div', { class: 'row spread' }, h('h2', {}, 'Methods'), copy);
  return h(
    'section',
    { class: 'card stack', 'aria-label': 'Methods' },
    head,
    paragraph,
    result.element,
  );
}

/** The address takes the report's `round`, `clustering`, `scorers`, `method`, `k` and `weights`.
 * @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, query, signal }) {
  const path = `/trials/${params.trial}`;
  const chosen = Object.fromEntries(query);
  const { round, clustering: clustering_id, scorers, method, weights } = chosen;
  const k = method === 'at_least' ? chosen.k : null;
  const from = withQuery(`${path}/reports/study`, { round, clustering_id, scorers, method, k });
  fill(root, h('p', { class: 'empty', role: 'status' }, 'Working out the figures…'));
  /** @type {[Trial, Study]} */
  const [trial, study] = await Promise.all([
    api('GET', path, undefined, { signal }),
    api('GET', from, undefined, { signal }),
  ]);
  const printed = page(
    {
      title: `Study report on “${trial.name}”`,
      parent: [withQuery(`#${path}/report`, chosen), 'Report'],
      badges: trialBadges(trial),
      intro: `Made by ${versionText(study.provenance)}, seed ${study.provenance.resampling.seed}.`,
      actions: [
        dataLinks('Study report', from),
        h('button', { class: 'primary', onclick: () => print() }, 'Print or save as PDF'),
      ],
    },
    trialNotices(trial),
    warningNotices(study),
    methodsSection(study.methods),
    studySections(trial, study, weights === 'quadratic' ? weights : 'linear'),
  );
  printed.classList.add('study-report');
  fill(root, printed);
}
