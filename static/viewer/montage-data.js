// The montages, as data. A chain is a group of rows; names are modern; "A-B" is A minus B.

export const TEN_TWENTY = 'Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2'.split(' ');

/** @type {Record<string, string>} */
export const OLD_NAMES = { T7: 'T3', T8: 'T4', P7: 'T5', P8: 'T6' };

/** Without `chains`, the file's own signals are shown.
 * @typedef {{id: string, title: string, chains?: string[][]}} Definition */

/** Each electrode less the next.
 * @param {string} electrodes */
const linked = (electrodes) =>
  electrodes.split(' ').flatMap((site, i, all) => (i > 0 ? `${all[i - 1]}-${site}` : []));

/** @param {string} reference
 * @param {string} electrodes */
const against = (reference, electrodes) =>
  electrodes.split(' ').map((site) => `${site}-${reference}`);

const TEMPORAL = ['Fp1 F7 T7 P7 O1', 'Fp2 F8 T8 P8 O2'];
const PARASAGITTAL = ['Fp1 F3 C3 P3 O1', 'Fp2 F4 C4 P4 O2'];
const LEFT = 'Fp1 F3 C3 P3 F7 T7 P7 O1';
const RIGHT = 'Fp2 F4 C4 P4 F8 T8 P8 O2';

/** `id` is stored with marks and answers.
 * @type {Definition[]} */
export const MONTAGES = [
  {
    id: 'double_banana',
    title: 'Double banana',
    chains: [...TEMPORAL, ...PARASAGITTAL, 'Fz Cz Pz'].map(linked),
  },
  {
    id: 'average',
    title: 'Average',
    chains: [LEFT, 'Fz Cz Pz', RIGHT].map((sites) => against('AVG', sites)),
  },
  {
    id: 'transverse',
    title: 'Transverse',
    chains: [
      'F7 Fp1 Fp2 F8',
      'F7 F3 Fz F4 F8',
      'T7 C3 Cz C4 T8',
      'P7 P3 Pz P4 P8',
      'P7 O1 O2 P8',
    ].map(linked),
  },
  {
    id: 'ear',
    title: 'Same-side ear',
    chains: [
      against('A1', 'F7 T7 P7'),
      against('A1', PARASAGITTAL[0]),
      ['Fz-A1', 'Pz-A2'],
      against('A2', PARASAGITTAL[1]),
      against('A2', 'F8 T8 P8'),
    ],
  },
  {
    id: 'cz',
    title: 'Cz reference',
    chains: [LEFT, 'Fz Pz', RIGHT].map((sites) => against('Cz', sites)),
  },
  {
    id: 'tcp',
    title: 'Temple TCP',
    chains: [...TEMPORAL, 'A1 T7 C3 Cz C4 T8 A2', ...PARASAGITTAL].map(linked),
  },
  { id: 'as_recorded', title: 'As recorded' },
];
