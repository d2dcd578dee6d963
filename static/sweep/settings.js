// A sweep's settings in words.

/** @typedef {{min_window: number, max_window: number, growth: number, overlap: number,
 *   min_score: number}} SweepSettings */

/** @type {Record<string, {title: string, hint: string}>} */
export const PRESETS = {
  published: { title: 'Thorough', hint: 'The published schedule, with windows of many lengths.' },
  quick: { title: 'Quick', hint: 'Fewer windows, for a first look or a long recording.' },
  sliding: { title: 'One sliding window', hint: 'A single length, for comparison.' },
};

/** @param {SweepSettings & {preset: string | null}} settings */
export function settingsText({ preset, min_window: least, max_window: most, ...rest }) {
  if (preset) return PRESETS[preset].title;
  const lengths = least === most ? `${least} s` : `${least}–${most} s, growth ${rest.growth}`;
  return `Windows of ${lengths}, overlap ${rest.overlap}, score from ${rest.min_score}`;
}
