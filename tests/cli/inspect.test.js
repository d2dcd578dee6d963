import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { buildEdf } from '../support/edf.js';
import { eegnet, eegnetJson, needsSharedData, scratch, sharedData } from '../support/program.js';

const path = join(scratch(), 'recording.edf');
const build = (options) => buildEdf({ signals: [{ label: 'Cz' }], seconds: 3, ...options });
const oneSignal = (signal) => build({ signals: [{ label: 'Cz', ...signal }] });

function saved(bytes) {
  writeFileSync(path, bytes);
  return path;
}

const inspect = (bytes) => eegnetJson(['inspect', saved(bytes)]);

test('describes a conforming file', () => {
  const signals = [
    { label: 'EEG T3-LE', rate: 500 },
    { label: 'ECG ECG', rate: 250, unit: 'mV', physical: [-5, 5] },
  ];
  const annotations = [{ start: 1.5, duration: 0.25, text: 'Augen geöffnet 目' }];
  const plain = { unit: 'uV', dummy: false, bad: false, inverted: false };
  for (const format of ['EDF+C', 'BDF+C']) {
    assert.deepEqual(inspect(build({ format, signals, annotations })), {
      duration: 3,
      format,
      simulated: false,
      channels: [
        {
          label: 'EEG T3-LE',
          stored_label: 'EEG T3-LE',
          stored_unit: 'uV',
          assumed_unit: 'uV',
          electrode: 'T7',
          reference: 'LE',
          referential: true,
          kind: 'eeg',
          rate: 500,
          position: [-0.9511, 0, 0.309],
          ...plain,
        },
        {
          label: 'ECG ECG',
          stored_label: 'ECG ECG',
          stored_unit: 'mV',
          assumed_unit: 'mV',
          electrode: null,
          reference: null,
          referential: false,
          kind: 'ecg',
          rate: 250,
          position: null,
          ...plain,
        },
      ],
      gaps: [],
      warnings: [],
      events: annotations,
      conforms: true,
    });
  }
});

test('shows the gaps of a discontinuous file, which may have none', () => {
  const annotations = [{ start: 10.5, text: 'after' }];
  const file = inspect(build({ format: 'EDF+D', starts: [0, 1, 2, 10, 11], annotations }));
  assert.deepEqual([file.duration, file.gaps], [12, [{ start: 3, duration: 7 }]]);
  assert.equal(file.events[0].start, 10.5);
  assert.equal(file.conforms, false);
  assert.deepEqual(inspect(build({ format: 'EDF+D' })).gaps, []);
});

test('counts time from the first sample', () => {
  const file = inspect(build({ starts: [0.4, 1.4], annotations: [{ start: 1.4, text: 'pulse' }] }));
  assert.deepEqual([file.duration, file.events[0].start], [2, 1]);
});

test('opens a file with a harmless departure, and gives one warning', () => {
  const dummy = { label: '-', digital: [0, 0] };
  const cases = [
    [build({ header: { records: -1 } }), /records as -1, but the file has 3/],
    [build({ header: { records: 0 } }), /records as 0, but the file has 3/],
    [build({ header: { records: 9 } }), /cut short/],
    [Buffer.concat([build(), Buffer.alloc(300)]), /Trailing bytes.*300/],
    [build({ date: '42.13.99' }), /^The start date or time is not valid\D*$/],
    [build({ header: { recordSeconds: '1,0' } }), /decimal comma/],
    [build({ starts: [0, 0, 0] }), /may hide gaps/],
    [build({ starts: [0, 1.004, 2] }), /stray by up to 0.004 s/],
    [oneSignal({ physical: [-0.5, 0.5] }), /too narrow/],
    [
      build({ signals: [{ label: 'Status', header: { digitalMin: 0, digitalMax: 65535 } }] }),
      /digital range/,
    ],
    [build({ signals: [dummy, dummy] }), /Dummy.*'-', '-'/],
    [build({ signals: [{ label: 'Cz' }, { label: 'CZ' }] }), /more than once.*'CZ'/],
    [oneSignal({ header: { physicalMax: '3276,7' } }), /decimal comma: 'Cz'/],
    [oneSignal({ header: { digitalMax: 65535 } }), /digital range/],
    [oneSignal({ unit: '' }), /blank unit.*'Cz'/],
    [oneSignal({ unit: 'au' }), /no voltage/],
    [oneSignal({ unit: 'mV', physical: [-200, 200] }), /may be in uV: 'Cz'/],
  ];
  for (const [bytes, pattern] of cases) {
    const { duration, warnings } = inspect(bytes);
    assert.equal(duration, 3);
    assert.equal(warnings.length, 1, `${pattern}: ${warnings}`);
    assert.match(warnings[0], pattern);
  }
});

test('uses the whole records of a file that was cut off', () => {
  const { duration, warnings } = inspect(build().subarray(0, -300));
  assert.deepEqual([duration, warnings.length], [2, 2]);
});

test('takes aligned numbers, padding with NULs and Latin-1 text in its stride', () => {
  const file = inspect(
    build({
      patient: 'Müller, free text',
      time: '03:04:05',
      header: { records: '       3', recordSeconds: '1.0\0\0' },
      signals: [{ label: ' Körper\0\0', unit: '°C' }],
    }),
  );
  assert.deepEqual([file.channels[0].label, file.channels[0].unit], ['Körper', '°C']);
  assert.deepEqual([file.duration, file.warnings, file.conforms], [3, [], false]);
});

test('refuses a bad file, naming the field and its value', () => {
  const cases = [
    [Buffer.alloc(0), /empty/],
    [Buffer.from('onset,duration\n'), /not an EDF or BDF file/],
    [gzipSync(build()), /not an EDF or BDF file: it is compressed with gzip/],
    [Buffer.from('EEG-1100C V01.00'.padEnd(999)), /Nihon Kohden.*Export the recording as EDF/],
    [Buffer.concat([Buffer.from('\ufeff'), build()]), /saved as text/],
    [build({ format: 'BDF', header: { version: '0' } }), /says EDF.*fit samples of 24 bits/],
    [build({ header: { version: '\xffBIOSEMI' } }), /says BDF.*fit samples of 16 bits/],
    [oneSignal({ digital: [0, 32767], header: { digitalMax: 65535 } }), /'65535'.*have a sign/],
    [oneSignal({ header: { digitalMax: '2,000' } }), /digital maximum .* '2,000'/],
    [build({ starts: [0, 1, 2, 0, 1] }), /record 4 at 3.000 s, but its time stamp says 0.000 s/],
    [build({ starts: [0, 2, 4, 6] }), /records of 1 s.*record 4 at 3.000 s.*says 6.000 s/],
    [
      Buffer.from(oneSignal({ unit: 'µV' }).toString('latin1').replace('µ', 'Âµ'), 'latin1'),
      /size is 768.*late, so the samples may too/,
    ],
    [build().subarray(0, 100), /ends inside its header/],
    [build().subarray(0, 700), /700 of 768 bytes/],
    [build().subarray(0, 800), /no data records/],
    [build({ header: { signals: 'two' } }), /number of signals is 'two'/],
    [build({ header: { signals: 9999 } }), /9999; the limit is 2048/],
    [build({ header: { size: 512 } }), /size is '512'/],
    [build({ header: { records: -2 } }), /number of data records is '-2'/],
    [build({ header: { records: 99999999 } }), /the limit is 366/],
    [build({ header: { recordSeconds: -1 } }), /record duration is '-1'/],
    [build({ header: { recordSeconds: 0 } }), /record duration is 0/],
    [build({ header: { recordSeconds: '0.0001' } }), /2560000 Hz; the limit/],
    [oneSignal({ header: { count: 0 } }), /samples in a record of signal 1 \(Cz\) is '0'/],
    [oneSignal({ header: { count: 99999999 } }), /limit of 64 MiB/],
    [oneSignal({ header: { physicalMin: 'nan' } }), /physical minimum of signal 1 \(Cz\) is 'nan'/],
    [oneSignal({ header: { physicalMax: '1e300' } }), /physical maximum .* '1e300'/],
    [build({ format: 'EDF', header: { reserved: 'EDF+D' } }), /no annotation signal/],
    [build({ format: 'EDF+D', starts: [0, 1, 1.5] }), /record 3 starts before/],
    [build({ format: 'EDF+D', starts: [0, 1, 9, 3, 4, 5, 6, 7] }), /record 4 starts before/],
    [build({ format: 'EDF+D', starts: [0, 4e7] }), /the limit is 366/],
  ];
  for (const [bytes, pattern] of cases) {
    const { status, stdout, stderr } = eegnet(['inspect', saved(bytes)]);
    assert.deepEqual([status, stdout], [1, ''], String(pattern));
    assert.match(stderr, pattern);
  }
});

test('shows the gaps of a file that is wrongly marked as continuous', () => {
  for (const reserved of ['EDF+C', '', 'edf+d']) {
    const file = inspect(build({ starts: [0, 1, 7, 8], header: { reserved } }));
    assert.deepEqual([file.format, file.gaps], ['EDF+D', [{ start: 2, duration: 5 }]]);
    assert.match(file.warnings.join(), /time stamps jump/);
  }
});

test('reads numbers however they are written, and records of any length', () => {
  const header = { count: '256.0', physicalMax: '+3.277e3', digitalMax: '  +32767' };
  assert.deepEqual(inspect(oneSignal({ header })).warnings, []);
  for (const recordSeconds of [0.1, 30]) {
    const signals = [{ label: 'Cz', rate: 200 }];
    const file = inspect(build({ recordSeconds, seconds: 60, signals }));
    assert.deepEqual([file.duration, file.channels[0].rate, file.warnings], [60, 200, []]);
  }
});

test('a gas or a temperature is no electrode', () => {
  const signals = Object.entries({ O2: '%', T1: 'degC', O1: 'uV' }).map(([label, unit]) => ({
    label,
    unit,
  }));
  const { channels, warnings } = inspect(build({ signals }));
  assert.deepEqual([channels.map((c) => c.electrode), warnings], [[null, null, 'O1'], []]);
});

test('takes its limits from a configuration', () => {
  writeFileSync(`${path}.ini`, '[limits]\nsignals = 1\n');
  const { stderr } = eegnet(['inspect', saved(build()), '--config', `${path}.ini`]);
  assert.match(stderr, /signals is 2; the limit is 1/);
});

test('explains a wrong command line', () => {
  assert.equal(eegnet(['inspect']).status, 2);
  assert.match(eegnet(['inspect', `${path}.absent`]).stderr, /No such file/);
  assert.match(eegnet(['inspect', scratch()]).stderr, /not a regular file/);
});

test("gives what another reader found in the format's public files", needsSharedData, () => {
  const files = JSON.parse(readFileSync(sharedData('formats', 'expected.json'), 'utf8'));
  for (const [name, expected] of Object.entries(files)) {
    const { status, stdout } = eegnet(['inspect', sharedData('formats', name)]);
    assert.equal(status, expected.refuse ? 1 : 0, name);
    if (expected.refuse) continue;
    const { duration, gaps, channels, events } = JSON.parse(stdout);
    const last = events.at(-1);
    assert.deepEqual(
      [name, duration, gaps, channels.length, events.length],
      [name, expected.duration, expected.gaps, expected.signals, expected.events],
    );
    assert.deepEqual(last && { start: last.start, text: last.text }, expected.last_event, name);
    for (const { index, label, rate } of expected.samples) {
      assert.deepEqual([channels[index].label, channels[index].rate], [label, rate], name);
    }
  }
});

test('finds the electrodes of every public recording', needsSharedData, () => {
  const electrodes = { chbmit: 23, eegmat: 20, eegmmidb: 64, iiic: 19 };
  for (const [folder, count] of Object.entries(electrodes)) {
    const names = readdirSync(sharedData('recordings', folder)).filter((n) => n.endsWith('.edf'));
    assert.ok(names.length > 0);
    for (const name of names) {
      const { channels } = eegnetJson(['inspect', sharedData('recordings', folder, name)]);
      assert.equal(channels.filter((channel) => channel.electrode).length, count, name);
    }
  }
});
