// Small sound inputs for each fuzzer to start from, and the words that it may splice in.
import { buildEdf } from '../support/edf.js';

const edf = (options) =>
  buildEdf({
    seconds: 3,
    signals: [
      { label: 'EEG T3-REF', rate: 4, sample: (t) => 100 * t, prefilter: 'HP:0.1Hz LP: DC' },
      { label: 'C3M2', rate: 2, unit: 'mV', physical: [-20, 20], sample: (t) => t },
    ],
    ...options,
  });

const annotations = [
  { start: 0.5, duration: 0.25, text: 'spike@@C3M2' },
  { start: 2, text: 'Augen geöffnet' },
];

const csv =
  'start,duration,channel,class,note,score\n1.5,0.25,F7-T3,spike,"a, ""b""",0.9\n2,0,,x,,\n';
const tables = [
  csv,
  Buffer.from(`\ufeff${csv.replaceAll(',', '\t')}`, 'utf16le'),
  Buffer.from(
    'Titel\r\n\r\nStart (ms);Ende;Klasse\r\n1,5;00:00:02,5;Müll\r\nNA;3;=1\r\n',
    'latin1',
  ),
  'onset\tduration\ttrial_type\tchannel\n-1.5\tn/a\tspike\tF7|T3\n',
];
const tableWords = ['\r\n', '""', 'n/a', 'sep=;', '\xef\xbb\xbf', '1e-3', '00:01:02.5', '# ', "'="];
const listWords = ['\x14\x14\0', '\x15', '+1\x14', '-0.5', 'e-3', '1700000000', '.0009'];

export const FUZZERS = {
  edf: {
    seeds: [
      edf({ format: 'EDF', header: { records: -1 } }),
      edf({ format: 'BDF' }),
      edf({ annotations, patient: 'P1 F 02-MAY-1951 Surname', date: '02.03.02' }),
      edf({ format: 'BDF+D', starts: [0.4, 1.4, 9], annotations }),
      edf({ starts: [0, 1, 5, 6] }),
      edf({ signals: [], starts: [0], annotations, header: { recordSeconds: 0 } }),
    ],
    words: [...listWords, 'EDF+D', 'Annotations', '24BIT', '65535', '1e15', '\xb5V', '99999999'],
  },
  annotations: {
    seeds: [
      'C+0||\0+0.5~0.25|spike|second|\n+1||\n+2||+2.5|no NUL|',
      'D+0.4||\n+1.4||\0-3|before|\n+9||\0+9.5|M\xfcller|\n+10||',
      'C+0||\n+1||\n+7||\n+8||',
      'D+1700000000||\n+1700000002.5||',
    ].map((text) => Buffer.from(text.replaceAll('|', '\x14').replaceAll('~', '\x15'), 'latin1')),
    words: listWords,
  },
  table: { seeds: tables, words: tableWords },
  marks: {
    seeds: [
      ...tables,
      '# MNE-Annotations\n# onset, duration, description, ch_names\n1.5,0.25,spike,F7:T3\n',
      '# version = csv_v1.0.0\n# bname = a\n# duration = 9.00 secs\n#\n' +
        'channel,start_time,stop_time,label,confidence\nFP1-F7,1.0000,2.5000,spsw,1.0000\n',
      'onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n' +
        '1.00\t2.00\tsz\t0.5\tF7,T3\t1985-01-01 00:00:00\t9.00\n',
      `${tables.at(-1)}\f{"channel": {"Delimiter": "|"}}`,
      edf({ signals: [], starts: [0], annotations, header: { recordSeconds: 0 } }),
    ],
    words: [...tableWords, '{COLON}', 'TERM', 'bckg', '@@', 'other_channels', 'recording', 'label'],
  },
};
