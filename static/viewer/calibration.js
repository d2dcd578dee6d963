// How long a millimetre is on this screen. It is kept in the browser, since it belongs to the
// screen and not to the user.
import { h } from '../lib/dom.js';
import { ask } from './dialogs.js';

/** ISO/IEC 7810 ID-1, in millimetres. */
const CARD = { width: 85.6, height: 53.98, corner: 3.18 };
/** What CSS assumes. */
const NOMINAL_PIXELS_PER_MM = 96 / 25.4;

/** `zoomed` is a calibration made at another pixel ratio, converted. That is right after the
 * browser's zoom has changed, but wrong on a second screen that reports the same size.
 * @typedef {{pixelsPerMm: number, state: 'calibrated' | 'zoomed' | 'uncalibrated'}} Scale */

const storageKey = () =>
  `eegnet.screen.${Math.max(screen.width, screen.height)}x${Math.min(screen.width, screen.height)}`;

/** This screen's calibrations, latest first, as [pixel ratio, CSS pixels a millimetre].
 * @returns {[number, number][]} */
function stored() {
  try {
    /** @type {[number, number][]} */
    const pairs = JSON.parse(localStorage.getItem(storageKey()) ?? '[]');
    return pairs.filter((pair) => pair.length === 2 && pair.every((n) => n > 0 && n < 100));
  } catch {
    return [];
  }
}

/** @returns {Scale} */
export function screenScale() {
  const pairs = stored();
  const [ratio, pixels] = pairs.find((pair) => pair[0] === devicePixelRatio) ?? pairs[0] ?? [];
  if (!pixels) return { pixelsPerMm: NOMINAL_PIXELS_PER_MM, state: 'uncalibrated' };
  if (ratio === devicePixelRatio) return { pixelsPerMm: pixels, state: 'calibrated' };
  return { pixelsPerMm: (pixels * ratio) / devicePixelRatio, state: 'zoomed' };
}

/** Let the user match an outline to a bank card. Resolves when they have finished or given up.
 * @param {AbortSignal} signal */
export async function calibrate(signal) {
  const scale = screenScale();
  const card = h('div', { class: 'calibration-card' }, `${CARD.width.toFixed(2)} mm`);
  const slider = h('input', { type: 'range', min: 100, max: 1000, step: 0.5, autofocus: true });
  slider.valueAsNumber = scale.pixelsPerMm * CARD.width;
  const pixelsPerMm = () => slider.valueAsNumber / CARD.width;
  const resize = () => {
    const [width, height, borderRadius] = Object.values(CARD).map((n) => `${n * pixelsPerMm()}px`);
    Object.assign(card.style, { width, height, borderRadius });
  };
  slider.addEventListener('input', resize);
  resize();
  /** @param {string} label
   * @param {number} steps */
  const nudge = (label, steps) =>
    h('button', { type: 'button', onclick: () => (slider.stepUp(steps), resize()) }, label);
  const content = h(
    'div',
    { class: 'calibration' },
    h('p', {}, 'Hold a bank card against the screen, and make the picture exactly as wide.'),
    h('div', {}, h('label', {}, 'Width', slider), nudge('Narrower', -2), nudge('Wider', 2)),
    card,
  );
  const buttons = ['Save', ...(scale.state === 'uncalibrated' ? [] : ['Forget']), 'Cancel'];
  const choice = await ask('Calibrate this screen', [content], signal, buttons);
  const others = stored().filter(([ratio]) => ratio !== devicePixelRatio);
  const pairs = [[devicePixelRatio, pixelsPerMm()], ...others];
  try {
    if (choice === 'Save') localStorage.setItem(storageKey(), JSON.stringify(pairs));
    if (choice === 'Forget') localStorage.removeItem(storageKey());
  } catch {
    await ask(
      'Not calibrated',
      [h('p', {}, 'This browser does not let pages store data.')],
      signal,
    );
  }
}

/** @param {() => void} changed Called when the zoom changes, or the window goes to another screen.
 * @param {AbortSignal} signal */
export function watchScreen(changed, signal) {
  const watchRatio = () => {
    const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.addEventListener('change', () => (changed(), watchRatio()), { once: true, signal });
  };
  watchRatio();
  if (screen instanceof EventTarget) screen.addEventListener('change', changed, { signal });
  addEventListener('resize', changed, { signal });
  addEventListener('storage', ({ key }) => key === storageKey() && changed(), { signal });
}
