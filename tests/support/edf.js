// Builds EDF, EDF+ and BDF files for tests. It shares nothing with the server's reader or writer.
import { closeSync, openSync, writeSync } from 'node:fs';

export const TEN_TWENTY = 'Fp1 Fp2 F7 F3 Fz F4 F8 T3 C3 Cz C4 T4 T5 P3 Pz P4 T6 O1 O2'.split(' ');

export const sine = (hertz, amplitude) => (t) => amplitude * Math.sin(2 * Math.PI * hertz * t);

/** Laplace noise that depends on the seed and the time alone. */
export const noise = (seed) => (t) => {
  const hash = Math.sin(Math.round(t * 1e4) * 12.9898 + seed * 78.233) * 43758.5453;
  const uniform = hash - Math.floor(hash) - 0.5;
  return -20 * Math.sign(uniform) * Math.log(1.0001 - 2 * Math.abs(uniform));
};

/** The 19 scalp sites against a common reference; signal i is 20 uV at i + 2 Hz by default. */
export const scalpSignals = (options = {}) =>
  TEN_TWENTY.map((name, i) => ({ label: `EEG ${name}-REF`, sample: sine(i + 2, 20), ...options }));

const toBytes = (text, encoding) => (Buffer.isBuffer(text) ? text : Buffer.from(text, encoding));

function field(value, width) {
  const bytes = toBytes(typeof value === 'number' ? String(value) : value, 'latin1');
  if (bytes.length > width) throw new Error(`"${value}" does not fit in ${width} bytes`);
  return Buffer.concat([bytes, Buffer.alloc(width - bytes.length, ' ')]);
}

const decimal = (seconds) => seconds.toFixed(7).replace(/\.?0+$/, '');
const onset = (seconds) => (seconds < 0 ? '' : '+') + decimal(seconds);

/** The annotation signal's bytes for each record. An annotation goes in the record that it is in. */
function annotationLists(starts, annotations) {
  const lists = starts.map((start) => [Buffer.from(`${onset(start)}\x14\x14\0`)]);
  for (const { start, duration, text } of annotations) {
    const head = onset(start) + (duration === undefined ? '' : `\x15${decimal(duration)}`);
    const record = starts.findLastIndex((time) => time <= start);
    lists[Math.max(record, 0)].push(
      Buffer.from(`${head}\x14`),
      toBytes(text, 'utf8'),
      Buffer.from('\x14\0'),
    );
  }
  return lists.map((parts) => Buffer.concat(parts));
}

function encode(signal, time, width) {
  const [low, high] = signal.physical;
  const [min, max] = signal.digital;
  const bytes = Buffer.alloc(signal.count * width);
  for (let i = 0; i < signal.count; i++) {
    const value = signal.sample(time + i / signal.rate);
    const digital = Math.round(min + ((value - low) * (max - min)) / (high - low)) || 0;
    bytes.writeIntLE(Math.min(max, Math.max(min, digital)), i * width, width);
  }
  return bytes;
}

function signalHeaders(signals) {
  const column = (width, pick) => signals.map((signal) => field(pick(signal) ?? '', width));
  return [
    column(16, (s) => s.label),
    column(80, (s) => s.transducer),
    column(8, (s) => s.unit),
    column(8, (s) => s.header?.physicalMin ?? s.physical[0]),
    column(8, (s) => s.header?.physicalMax ?? s.physical[1]),
    column(8, (s) => s.header?.digitalMin ?? s.digital[0]),
    column(8, (s) => s.header?.digitalMax ?? s.digital[1]),
    column(80, (s) => s.prefilter),
    column(8, (s) => s.header?.count ?? s.count),
    column(32, (s) => s.reserved),
  ].flat();
}

/**
 * The bytes of a file. Every option has a default. Header text is Latin-1, unless given as a Buffer.
 *
 * format       'EDF', 'EDF+C', 'EDF+D', 'BDF', 'BDF+C' or 'BDF+D'
 * signals      [{label, rate = 256, unit = 'uV', physical = [min, max], digital = [min, max],
 *              sample = (seconds from the first sample) => value in `unit`, header}].
 *              The default range is +-3276.7 in steps of 0.1 (BDF: +-262143 in steps of 1/32)
 * seconds      the length, unless `starts` lists each record's time stamp
 * annotations  [{start, duration, text}], on the clock of `starts`
 * header       text to write in place of the true version, size, reserved, records, recordSeconds or
 *              signals; a signal's `header` does so for physicalMin ... digitalMax and count
 */
export function buildEdf({
  format = 'EDF+C',
  signals = scalpSignals(),
  seconds = 10,
  recordSeconds = 1,
  starts = Array.from({ length: Math.round(seconds / recordSeconds) }, (_, i) => i * recordSeconds),
  annotations = [],
  patient = 'X X X X',
  recording = 'Startdate X X X X',
  date = '01.01.85',
  time = '00.00.00',
  header = {},
} = {}) {
  const bdf = format.startsWith('BDF');
  const width = bdf ? 3 : 2;
  const top = 2 ** (8 * width - 1);
  const ordinary = signals.map(({ rate = 256, ...signal }) => ({
    unit: 'uV',
    physical: bdf ? [-262143, 262143] : [-3276.7, 3276.7],
    digital: bdf ? [-262143 * 32, 262143 * 32] : [-32767, 32767],
    sample: () => 0,
    rate,
    count: Math.round(rate * recordSeconds),
    ...signal,
  }));
  const plus = format.includes('+');
  const lists = plus ? annotationLists(starts, annotations) : [];
  const notes = {
    label: `${format.slice(0, 3)} Annotations`,
    physical: [-1, 1],
    digital: [-top, top - 1],
    count: Math.ceil(lists.reduce((most, list) => Math.max(most, list.length), 114) / width),
  };
  const all = plus ? [...ordinary, notes] : ordinary;
  const records = starts.flatMap((start, r) => [
    ...ordinary.map((signal) => encode(signal, start - starts[0], width)),
    ...(plus ? [lists[r], Buffer.alloc(notes.count * width - lists[r].length)] : []),
  ]);
  return Buffer.concat([
    field(header.version ?? (bdf ? '\xffBIOSEMI' : '0'), 8),
    field(patient, 80),
    field(recording, 80),
    field(date, 8),
    field(time, 8),
    field(header.size ?? 256 * (all.length + 1), 8),
    field(header.reserved ?? (plus ? format : bdf ? '24BIT' : ''), 44),
    field(header.records ?? starts.length, 8),
    field(header.recordSeconds ?? recordSeconds, 8),
    field(header.signals ?? all.length, 4),
    ...signalHeaders(all),
    ...records,
  ]);
}

/** Writes an EDF+C or BDF+C file too long to build whole: its first second, again and again. */
export function writeLongEdf(path, { seconds, ...options }) {
  const first = buildEdf({ ...options, seconds: 1, header: { records: seconds } });
  const headerSize = Number(first.toString('latin1', 184, 192));
  const record = first.subarray(headerSize);
  const stampAt = record.lastIndexOf('+0\x14\x14');
  const perBatch = Math.ceil(2 ** 20 / record.length);
  const batch = Buffer.concat(Array(perBatch).fill(record));
  const file = openSync(path, 'w');
  writeSync(file, first, 0, headerSize);
  for (let second = 0; second < seconds; second += perBatch) {
    const count = Math.min(perBatch, seconds - second);
    for (let i = 0; i < count; i++)
      batch.write(`+${second + i}\x14\x14`, i * record.length + stampAt, 'latin1');
    writeSync(file, batch, 0, count * record.length);
  }
  closeSync(file);
}
