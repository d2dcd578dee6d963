// What an answer to an item is made of, and how it reads.

/** @import {Item} from '../lib/types.js' */

/** @typedef {Pick<Item, 'class' | 'cannot_read' | 'confidence' | 'criteria'>} Answer */

/** The six IFCN criteria of an epileptiform discharge (Kural et al., Neurology 2020). */
export const CRITERIA = [
  { id: 'sharp_shape', name: 'Pointed', help: 'It has a pointed peak' },
  {
    id: 'distinct_duration',
    name: 'Duration',
    help: 'It is longer or shorter than the background waves',
  },
  { id: 'asymmetry', name: 'Asymmetry', help: 'It rises and falls at different slopes' },
  { id: 'slow_wave', name: 'Slow wave', help: 'A slow wave comes after it' },
  { id: 'disrupted_background', name: 'Disruption', help: 'It disrupts the background around it' },
  { id: 'field', name: 'Field', help: 'Its field on the scalp suggests a source in the brain' },
];

/** The answer in an item or a request; what is absent is not given.
 * @param {Partial<Answer>} source
 * @returns {Answer} */
export const answerIn = (source) => ({
  class: source.class ?? null,
  cannot_read: source.cannot_read ?? false,
  confidence: source.confidence ?? null,
  criteria: source.criteria ?? null,
});

/** @param {Answer} answer */
export const isGiven = (answer) => answer.class !== null || answer.cannot_read;

/** Such as "normal; confidence 4 of 5; criteria: pointed, field".
 * @param {Answer} answer */
export function describe({ class: name, cannot_read, confidence, criteria }) {
  if (cannot_read) return 'cannot read';
  const met = CRITERIA.filter(({ id }) => criteria?.includes(id)).map((c) => c.name.toLowerCase());
  const parts = [
    name,
    confidence && `confidence ${confidence} of 5`,
    criteria && `criteria: ${met.join(', ') || 'none'}`,
  ];
  return parts.filter(Boolean).join('; ');
}
