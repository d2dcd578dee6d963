// How the benchmarks print their results.
import { cpus, loadavg } from 'node:os';

export function report(what, result, goal = '', isMet = undefined) {
  const verdict = isMet === undefined ? '' : isMet ? 'met' : 'MISSED';
  console.log(`${what.padEnd(40)}${result.padEnd(36)}${goal.padEnd(20)}${verdict}`.trimEnd());
}

export const machine = () =>
  `${cpus().length} x ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`;
