// What the charts of one report share, so that each says where it came from when saved.
import { chartFrame } from '../charts/frame.js';
import { count } from '../lib/format.js';
import { classLooks } from './classes.js';
import { intervalsText, versionText, warningsOf } from './provenance.js';

/** @import {Drawing} from '../charts/types.js' */
/** @import {Trial} from '../lib/types.js' */
/** @import {Report} from './types.js' */
/** @typedef {ReturnType<typeof easelFor>} Easel */

/** @param {Trial} trial
 * @param {Report} report */
export function easelFor(trial, report) {
  const { provenance, round, last_round = 1 } = report;
  const { trial: name, simulated, clustering, scorers } = provenance.inputs;
  const origin = [
    `Trial “${name}”`,
    count(scorers.length, 'scorer'),
    last_round > 1 && `round ${round}`,
    clustering?.id && `clustering ${clustering.id}`,
    `${versionText(provenance)}.`,
  ];
  return {
    noun: trial.mode === 'classify_recording' ? 'recording' : 'event',
    looks: (/** @type {string[]} */ classes) => classLooks(classes, trial.class_styles),
    /** @param {string} title
     * @param {Drawing} drawing */
    chart(title, drawing, note = '', { intervals = true } = {}) {
      const made = intervals
        ? [intervalsText(provenance)]
        : [`Seed ${provenance.resampling.seed}.`];
      const source = [...warningsOf(report), ...made, origin.filter(Boolean).join(', ')].join(' ');
      return chartFrame({ title, note, source, simulated }, drawing);
    },
  };
}
