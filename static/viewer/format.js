// Times and ages as readers expect to see them.
import { count } from '../lib/format.js';

/** "1:05", or "2:01:05" from an hour on.
 * @param {number} seconds
 * @param {number} [decimals] */
export function clockTime(seconds, decimals = 0) {
  const rounded = Number(seconds.toFixed(decimals));
  const minutes = Math.floor(rounded / 60);
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

/** Seconds from "90", "1:30" or "1:02:03.5", with a decimal point or comma; else null.
 * @param {string} text */
export function parseTime(text) {
  const typed = text.trim().replace(',', '.');
  if (!/^\d+(:[0-5]?\d){0,2}(\.\d*)?$/.test(typed)) return null;
  return typed.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
}

/** "70 ms" or "2.35 s".
 * @param {number} seconds */
export const lengthText = (seconds) =>
  seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${Number(seconds.toFixed(2))} s`;

/** @param {number} months */
export function ageText(months) {
  if (months >= 1080) return '90 years or over';
  return months < 24 ? count(months, 'month') : count(Math.floor(months / 12), 'year');
}
