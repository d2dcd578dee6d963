// Which files of a folder hold marks. Free of the DOM.

/** `path` includes the folders below the one that was chosen, and that one.
 * @typedef {{path: string, file: Blob}} Picked */

const BIDS_EVENTS = /(^|[_/])events\.(tsv|json)$/i;
const TABLE = /\.(tsv|csv|csv_bi|txt)$/i;
const NOT_MARKS =
  /(^|[_/])(participants|scans|sessions|channels|electrodes|readme|changes|licen[cs]e)\.\w+$/i;

/** Whether an EDF or BDF file has no signals but annotations, by the labels in its header.
 * @param {Blob} file */
async function holdsOnlyAnnotations(file) {
  const count = Number(await file.slice(252, 256).text());
  if (!(count > 0)) return false;
  return /^([EB]DF Annotations )+$/i.test(await file.slice(256, 256 + 16 * count).text());
}

/** Of a BIDS dataset, its events files; of any other folder, its tables and annotation files.
 * @param {Picked[]} all
 * @returns {Promise<Picked[]>} */
export async function marksAmong(all) {
  const visible = all.filter(({ path }) => !/(^|\/)(\.|~\$)/.test(path));
  if (visible.some(({ path }) => /(^|\/)dataset_description\.json$/.test(path))) {
    const events = visible.filter(({ path }) => BIDS_EVENTS.test(path));
    const own = events.filter(({ path }) => !/\/(derivatives|sourcedata)\//.test(path));
    return own.some(({ path }) => /\.tsv$/i.test(path)) ? own : events;
  }
  const paths = new Set(visible.map(({ path }) => path));
  const wanted = await Promise.all(
    visible.map(({ path, file }) => {
      if (/\.(edf|bdf)$/i.test(path)) return holdsOnlyAnnotations(file);
      // Temple gives each event twice: by channel in .csv, and for the whole head in .csv_bi.
      if (path.endsWith('.csv_bi') && paths.has(path.slice(0, -3))) return false;
      return BIDS_EVENTS.test(path) || (TABLE.test(path) && !NOT_MARKS.test(path));
    }),
  );
  return visible.filter((_, i) => wanted[i]);
}

/** The name of the folder that holds a file; '' where there is none.
 * @param {string} path */
export const folderOf = (path) => path.split('/').at(-2) ?? '';
