// The montages, as data. A chain is a group of rows; names are modern; "A-B" is A minus B.

export const TEN_TWENTY = 'Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2'.split(' ');

/** @type {Record<string, string>} */
export const OLD_NAMES = { T7: 'T3', T8: 'T4', P7: 'T5', P8: 'T6' };

/** `id` is stored with marks and answers. Without `chains`, the file's own signals are shown.
 * @type {{id: string, title: string, chains?: string[]}[]} */
export const MONTAGES = [
  {
    id: 'double_banana',
    title: 'Double banana',
    chains: [
      'Fp1-F7 F7-T7 T7-P7 P7-O1',
      'Fp2-F8 F8-T8 T8-P8 P8-O2',
      'Fp1-F3 F3-C3 C3-P3 P3-O1',
      'Fp2-F4 F4-C4 C4-P4 P4-O2',
      'Fz-Cz Cz-Pz',
    ],
  },
  {
    id: 'average',
    title: 'Average',
    chains: [
      'Fp1-AVG F3-AVG C3-AVG P3-AVG F7-AVG T7-AVG P7-AVG O1-AVG',
      'Fz-AVG Cz-AVG Pz-AVG',
      'Fp2-AVG F4-AVG C4-AVG P4-AVG F8-AVG T8-AVG P8-AVG O2-AVG',
    ],
  },
  { id: 'as_recorded', title: 'As recorded' },
];
