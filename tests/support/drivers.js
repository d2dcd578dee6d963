// Environments in which OpenCL goes wrong, from the drivers of tests/drivers.
import { copyFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { program, scratch } from './program.js';

const built = (name) => join(dirname(program), 'drivers', `${name}.so`);

/** Only faulty GPUs, a letter each as in faulty_icd.c, and PoCL if asked for. */
export function faultyGpus(letters, { withPocl = false } = {}) {
  const vendors = scratch();
  writeFileSync(join(vendors, 'faulty.icd'), built('faulty_icd'));
  if (withPocl) copyFileSync('/etc/OpenCL/vendors/pocl.icd', join(vendors, 'pocl.icd'));
  return { OCL_ICD_VENDORS: vendors, FAULTY_DEVICES: letters };
}

/** PoCL posing as a GPU. It works until `turn` is given 'crash' or 'error'. */
export function fickleGpu() {
  const file = join(scratch(), 'fault');
  return {
    env: { OPENCL_LAYERS: built('faulty_layer'), FAULT_FILE: file },
    turn: (fault) => writeFileSync(file, fault),
  };
}

/** The arguments that pass these lines as the settings' [opencl] section. */
export function openclSettings(...lines) {
  const file = join(scratch(), 'config.ini');
  writeFileSync(file, ['[opencl]', ...lines].join('\n'));
  return ['--config', file];
}
