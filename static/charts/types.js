// The types that charts share. This file holds no code.

/** @typedef {object} Figure A number as the API gives it.
 * @property {number | null} value
 * @property {number | null} [low] With `high`, its 95% interval.
 * @property {number | null} [high]
 * @property {string} [strength] Landis and Koch's word, beside a kappa.
 * @property {string} [reason] Why `value` is null.
 * @property {string} [interval_reason] Why it has no interval. */

/** An SVG element as plain data, so that one drawing serves the page, the file and tests in Node.
 * @typedef {{tag: string, attributes: Record<string, any>, children: (Shape | string)[]}} Shape */

/** @typedef {{name: string, colour: string, symbol: number}} LegendEntry */

/** @typedef {object} Drawing What each builder gives, and `chartFrame` shows.
 * @property {number} width In pixels.
 * @property {number} height
 * @property {Shape[]} shapes
 * @property {LegendEntry[]} legend
 * @property {string[]} notes What the marks mean, and why a figure is missing.
 * @property {{head: string[], rows: {cells: string[], pick?: () => void}[]}} table The same in text. */

/** @typedef {object} Caption
 * @property {string} title
 * @property {string} [note] A sentence on what is shown, or on how the intervals were made.
 * @property {string} [source] The trial, seed and version. Only the saved file has it.
 * @property {boolean} [simulated] */

export {};
