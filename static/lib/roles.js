// What each role is called, and what it is for.

/** @import {Role} from './types.js' */

/** @type {Record<Role, {name: string, does: string}>} */
export const ROLES = {
  scorer: { name: 'Scorer', does: 'Marks and classifies in their own trials, and sees no others.' },
  analyst: { name: 'Analyst', does: 'Reads datasets, trials and reports, and can also score.' },
  admin: { name: 'Administrator', does: 'Runs the study, and can also score.' },
  worker: { name: 'Worker', does: 'A program, not a person.' },
};

/** The roles that see every dataset and trial.
 * @type {Role[]} */
export const STAFF = ['admin', 'analyst'];
