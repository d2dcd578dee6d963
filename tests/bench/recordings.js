// Simulated recordings of any length for the benchmark: one block of EEG, sent again and again.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { parseChunk } from '../../static/viewer/samples.js';
import { buildEdf } from '../support/edf.js';
import { eegnet, scratch } from '../support/program.js';

export const BLOCK_SECONDS = 30;

/** A block from the simulator: {label, rate, samples} for each electrode, in microvolts. */
export async function simulatedBlock(server, dataset, rate) {
  const file = join(scratch(), 'block.edf');
  const made = eegnet(['simulate', file, '--duration', `${BLOCK_SECONDS}`, '--rate', `${rate}`]);
  assert.equal(made.status, 0, made.stderr);
  const { admin } = server;
  const path = `/datasets/${dataset}/recordings?name=block.edf`;
  const { id } = await admin.post(path, readFileSync(file));
  const { channels } = await admin.get(`/recordings/${id}`);
  const signal = `/recordings/${id}/signal?start=0&duration=${BLOCK_SECONDS}`;
  const { body } = await admin.send('GET', signal, undefined, {
    Accept: 'application/octet-stream',
  });
  return parseChunk(new Uint8Array(body).buffer)
    .map(({ samples }, i) => ({ label: channels[i].label, rate, samples }))
    .filter((_, i) => channels[i].kind === 'eeg');
}

/** Streams the block to the server until it lasts `seconds`, and gives the recording's id. */
export async function upload(server, dataset, block, seconds) {
  const signals = block.map(({ label, rate, samples }) => ({
    label,
    rate,
    sample: (time) => samples[Math.round(time * rate)],
  }));
  const header = { records: seconds };
  const file = buildEdf({ format: 'EDF', signals, seconds: BLOCK_SECONDS, header });
  const headerSize = 256 * (signals.length + 1);
  const records = file.subarray(headerSize);
  const repeats = seconds / BLOCK_SECONDS;
  const sending = request(`${server.url}/api/v1/datasets/${dataset}/recordings?name=bench.edf`, {
    method: 'POST',
    headers: { ...server.admin.headers, 'Content-Length': headerSize + repeats * records.length },
  });
  const send = async () => {
    sending.write(file.subarray(0, headerSize));
    for (let i = 0; i < repeats; i++) if (!sending.write(records)) await once(sending, 'drain');
    sending.end();
  };
  const [[response]] = await Promise.all([once(sending, 'response'), send()]);
  const answer = await json(response);
  assert.ok(response.statusCode < 300, JSON.stringify(answer));
  return answer.id;
}
