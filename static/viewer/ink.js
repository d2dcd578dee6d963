// The colours on the viewer's canvases, for light and dark paper.

const LIGHT = {
  paper: '#fffef9',
  trace: '#14181f',
  bad: '#8b929c',
  left: '#123f9c',
  right: '#9c1c16',
  ecg: '#1c6b3c',
  second: '#b9c2c9',
  fifth: '#e9ecec',
  blank: '#e8eaed',
  text: '#4d5662',
  accent: '#1f66c9',
};

/** @type {typeof LIGHT} */
const DARK = {
  paper: '#12161c',
  trace: '#dde3ea',
  bad: '#6f7a88',
  left: '#8fbcff',
  right: '#ffa094',
  ecg: '#7fd3a0',
  second: '#3d4754',
  fifth: '#1f252e',
  blank: '#242a33',
  text: '#a3aebb',
  accent: '#6cb0ff',
};

const PRINT = { ...LIGHT, paper: '#ffffff' };

/** WCAG's least contrast for small text. */
const LEGIBLE = 4.5;

function palette() {
  const theme = globalThis.document?.documentElement.dataset.theme;
  return theme === 'dark' ? DARK : theme === 'print' ? PRINT : LIGHT;
}

/** Each colour is that of the theme at the moment when it is read, so keep no copy. */
export const INK = /** @type {Readonly<typeof LIGHT>} */ ({});
for (const name of /** @type {(keyof typeof LIGHT)[]} */ (Object.keys(LIGHT))) {
  Object.defineProperty(INK, name, { enumerable: true, get: () => palette()[name] });
}

/** Paint as for white paper, whatever the theme; style sheets fall back to their light colours.
 * @template T
 * @param {() => T} paint */
export function onWhitePaper(paint) {
  const { dataset } = document.documentElement;
  const { theme = 'light' } = dataset;
  dataset.theme = 'print';
  try {
    return paint();
  } finally {
    dataset.theme = theme;
  }
}

/** @type {Map<string, number[]>} */
const parsed = new Map();

/** Red, green and blue, from 0 to 255.
 * @param {string} colour Any CSS colour. */
export function rgbOf(colour) {
  if (/^#[\da-f]{6}$/i.test(colour)) {
    return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  }
  let rgb = parsed.get(colour);
  if (!rgb) {
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
      new OffscreenCanvas(1, 1).getContext('2d')
    );
    context.fillStyle = colour;
    context.fillRect(0, 0, 1, 1);
    parsed.set(colour, (rgb = [...context.getImageData(0, 0, 1, 1).data.subarray(0, 3)]));
  }
  return rgb;
}

/** @param {number[]} rgb */
function luminance(rgb) {
  const [red, green, blue] = rgb.map((value) =>
    value <= 10 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** A colour of the same hue that can be read on the paper: darkened or lightened only as needed.
 * @param {string} colour Any CSS colour.
 * @returns {string} As #rrggbb. */
export function readable(colour) {
  const paper = luminance(rgbOf(INK.paper)) + 0.05;
  const extreme = paper > 0.5 ? 0 : 255;
  const original = rgbOf(colour);
  for (let share = 0; ; share += 0.02) {
    const rgb = original.map((value) => Math.round(value + share * (extreme - value)));
    const ink = luminance(rgb) + 0.05;
    if (Math.max(ink / paper, paper / ink) >= LEGIBLE) {
      return `#${rgb.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
    }
  }
}
