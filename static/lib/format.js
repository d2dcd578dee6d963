// Numbers and times as people read them.

/** As in '1 mark' and '9,319 marks'.
 * @param {number} n
 * @param {string} noun */
export const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

/** As in '30 s', '2 min 5 s' and '1 h 12 min'.
 * @param {number} seconds */
export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${Number(seconds.toFixed(1))} s`;
  const [large, small, parts] =
    whole < 3600 ? ['min', 's', whole] : ['h', 'min', Math.round(whole / 60)];
  return `${Math.floor(parts / 60)} ${large}${parts % 60 ? ` ${parts % 60} ${small}` : ''}`;
}

/** In the browser's own time zone and language.
 * @param {string} iso */
export const dateTime = (iso) =>
  new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** With a true minus sign, and none on what rounds to zero.
 * @param {number} value
 * @param {number} digits */
export function decimal(value, digits) {
  const text = Math.abs(value).toFixed(digits);
  return value < 0 && Number(text) !== 0 ? `−${text}` : text;
}
