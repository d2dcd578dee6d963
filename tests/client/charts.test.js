// Charts, read back from their shapes as a reader would with a ruler.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { barChart } from '../../static/charts/bars.js';
import { eegLink, placeText } from '../../static/charts/eeg-link.js';
import { forestPlot } from '../../static/charts/forest.js';
import { heatColour, pairHeatMap } from '../../static/charts/heat-map.js';
import { lineChart } from '../../static/charts/line.js';
import { standaloneSvg } from '../../static/charts/standalone.js';
import { inkOn, shorten, shortenAll, widthOf, wrap } from '../../static/charts/svg.js';
import { voteMap } from '../../static/charts/vote-map.js';
import { classLooks } from '../../static/report/classes.js';
import { filtered, itemListOf } from '../../static/report/item-list.js';

const MISSING = { value: null, reason: 'Everyone gave one class.' };

const flat = (shapes) => shapes.flatMap((one) => (one.tag ? [one, ...flat(one.children)] : []));
const tagged = (shapes, tag) => flat(shapes).filter((one) => one.tag === tag);
const texts = (shapes) => tagged(shapes, 'text').map(({ children }) => children[0]);
const centreOf = (path) => /\((\S+) (\S+)\)/.exec(path.attributes.transform).slice(1).map(Number);
const groupOf = ({ shapes }, start) =>
  tagged(shapes, 'g').find(({ children }) => children[0].children[0].startsWith(start));

/** Turns a position into a value, by where two ticks are written. */
function ruler({ shapes }, [from, to], along = 'x') {
  const place = (tick) => {
    const { attributes } = tagged(shapes, 'text').find(({ children }) => children[0] === tick);
    return along === 'x' ? attributes.x : attributes.y - 0.35 * 12;
  };
  return (at) => {
    const share = (at - place(from)) / (place(to) - place(from));
    return Number((Number(from) + share * (to - from)).toFixed(2)) + 0;
  };
}

test('a forest plot puts each value and interval where its axis says', () => {
  const plot = forestPlot({
    axis: 'Kappa',
    rows: [
      { label: 'wide', figure: { value: 0.12, low: -0.31, high: 0.55 } },
      { label: 'few', figure: { value: 0.8, low: null, high: null } },
      { label: 'none', figure: MISSING },
    ],
  });
  const read = ruler(plot, ['0.0', '1.0']);
  const { x1, x2 } = tagged([groupOf(plot, 'wide')], 'line')[0].attributes;
  const [middle] = centreOf(tagged([groupOf(plot, 'wide')], 'path')[0]);
  assert.deepEqual([x1, middle, x2].map(read), [-0.31, 0.12, 0.55]);
  assert.ok(texts(plot.shapes).includes('−0.4'), 'the axis widens to hold the interval');
  assert.deepEqual(tagged([groupOf(plot, 'few')], 'line'), []);
  assert.deepEqual(tagged([groupOf(plot, 'none')], 'path'), []);
  assert.deepEqual(texts([groupOf(plot, 'none')]), ['none', 'n/a (a)']);
  assert.equal(plot.notes.at(-1), 'n/a (a): Everyone gave one class.');
  assert.deepEqual(
    plot.table.rows.map(({ cells }) => cells[1]),
    ['0.120 (−0.310 to 0.550)', '0.800 (no interval)', 'n/a: Everyone gave one class.'],
  );
});

test('a heat map has each pair once, in the row and column of its names', () => {
  for (const size of [2, 7, 30]) {
    const names = Array.from({ length: size }, (_, i) => `reader${i + 1}`);
    const valueOf = (a, b) => (names.indexOf(a) * 3 - names.indexOf(b)) / 100;
    const picked = [];
    const map = pairHeatMap({
      names,
      measure: 'Kappa',
      figure: (a, b) => ({ value: valueOf(a, b) }),
      onPick: (...pair) => picked.push(pair),
    });
    const cells = tagged(map.shapes, 'g');
    const labels = map.shapes.filter(({ children }) => names.includes(children[0]));
    const [rows, columns] = [labels.slice(0, size - 1), labels.slice(size - 1)];
    assert.equal(cells.length, (size * (size - 1)) / 2);
    assert.ok(map.width < 1030);
    for (const cell of cells) {
      const { x, y, width, height } = tagged([cell], 'rect')[0].attributes;
      const b = rows.find(({ attributes: at }) => at.y > y && at.y < y + height).children[0];
      const a = columns.find(({ attributes: at }) => at.x > x && at.x < x + width).children[0];
      assert.equal(Number(texts([cell])[0].replace('−', '-')), valueOf(a, b));
      cell.attributes.onclick();
      assert.deepEqual(picked.pop(), [a, b]);
    }
  }
});

test('a heat map leaves a missing figure unshaded, and its numbers can be read on any shade', () => {
  const map = pairHeatMap({ names: ['a', 'b'], measure: 'Kappa', figure: () => MISSING });
  assert.deepEqual(texts(tagged(map.shapes, 'g')), ['n/a a']);
  assert.equal(tagged(map.shapes, 'rect')[0].attributes.fill, 'var(--surface)');
  const luminance = (colour) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
      const part = parseInt(colour.substr(1 + 2 * i, 2), 16) / 255;
      return sum + weight * (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
    }, 0.05);
  for (let share = -1; share <= 1; share += 0.01) {
    const ratio = luminance(heatColour(share)) / luminance(inkOn(heatColour(share)));
    assert.ok(Math.max(ratio, 1 / ratio) >= 4.5, `contrast at ${share}`);
  }
});

test('a line and its band follow the figures, and break at a missing one', () => {
  const figures = [0.3, 0.5, null, 0.9].map((value) =>
    value === null ? MISSING : { value, low: value - 0.2, high: value + 0.05 },
  );
  const points = figures.map((figure, i) => ({ x: i + 1, figure }));
  const chart = lineChart({
    series: [{ name: 'Kappa', points }],
    xAxis: 'Readers',
    yAxis: 'Kappa',
  });
  const [across, up] = [ruler(chart, ['1', '4']), ruler(chart, ['0.0', '1.0'], 'y')];
  const read = ({ attributes }) =>
    attributes.points.replace(/(\S+),(\S+)/g, (_, x, y) => `${across(x)},${up(y)}`);
  assert.deepEqual(tagged(chart.shapes, 'polyline').map(read), ['1,0.3 2,0.5', '4,0.9']);
  assert.equal(read(tagged(chart.shapes, 'polygon')[0]), '1,0.35 2,0.55 2,0.3 1,0.1');
  assert.ok(texts(chart.shapes).includes('n/a a'));
});

test('bars stack to their counts', () => {
  const series = [{ name: 'normal' }, { name: 'spike' }];
  const chart = barChart({
    rows: [{ label: 'reader1', values: [37, 55] }],
    series,
    axis: 'Answers',
  });
  const read = ruler(chart, ['0', '100']);
  const spans = tagged(chart.shapes, 'rect').map(({ attributes: { x, width } }) => [x, x + width]);
  assert.deepEqual(spans.flat().map(read), [0, 37, 37, 92]);
  assert.deepEqual(chart.table.rows[0].cells, ['reader1', '37', '55', '92']);
});

test('the map of 10,000 items gives each class the area of its votes', () => {
  const classes = ['#000001', '#000002'].map((colour, symbol) => ({
    name: colour,
    colour,
    symbol,
  }));
  const items = Array.from({ length: 10_000 }, (_, i) => [i % 100 ? 0 : 1, i % 2 ? 0 : null]);
  const map = voteMap({ items, scorers: ['a', 'b'], classes, axis: 'Items' });
  const [common, rare] = tagged(map.shapes, 'path').map(({ attributes: { d } }) =>
    [...d.matchAll(/h([\d.]+)v([\d.]+)/g)].reduce((sum, [, w, h]) => sum + w * h, 0),
  );
  assert.ok(Math.abs(common / rare / (14_900 / 100) - 1) < 0.02);
  assert.deepEqual(map.table.rows[1].cells, ['b', '5,000', '0']);
});

test('a saved chart says what it is, needs no theme, and keeps text as text', () => {
  const label = '<script>alert("x")</script> & \u0007 var(--text)';
  const plot = forestPlot({
    rows: [{ label, figure: { value: 0.5, low: 0.4, high: 0.6 } }],
    axis: 'F',
  });
  const caption = { title: 'Agreement', source: 'Seed 1.' };
  const file = standaloneSvg({ ...caption, simulated: true }, plot);
  for (const words of ['>Agreement<', 'Simulated data', '95% intervals', 'Seed 1.', 'Helvetica']) {
    assert.ok(file.includes(words), words);
  }
  assert.doesNotMatch(file, /<script|="var\(|class=|style=|NaN|undefined/);
  assert.ok(!file.includes('\u0007'));
  assert.doesNotMatch(standaloneSvg(caption, plot), /Simulated/);
});

test('long names keep their ends, and wrapped text loses nothing', () => {
  const long = 'Department of Clinical Neurophysiology, second reading room, reader 17';
  assert.match(shorten(long, 170), /^Department.*….*reader 17$/);
  assert.ok(widthOf(shorten(long, 170)) <= 170);
  const alike = [`${long} A ${long}`, `${long} B ${long}`];
  assert.deepEqual(shortenAll(alike, 170), alike);
  assert.equal(wrap(long, 150).join(' '), long);
  assert.ok(wrap('脳'.repeat(64), 150).every((line) => widthOf(line) <= 150));
});

test('the usual red and green become colours that stay apart in colour blindness', () => {
  const colours = { artifact: '#2e8b3d', normal: '#2563c9', epileptiform: '#d12f2f' };
  const styles = Object.entries(colours).map(([name, colour]) => ({ name, colour }));
  assert.deepEqual(
    classLooks([...Object.keys(colours), 'not marked'], styles).map(({ colour }) => colour),
    ['#009e73', '#0072b2', '#d55e00', '#8c8c8c'],
  );
});

test('votes follow their scorers when these are sorted, and filters combine', () => {
  const items = [
    { id: 1, votes: [0, 1], dispute: 1, class: null, channel: 'F7-T3' },
    { id: 2, votes: [1, 1], dispute: 0, class: 'spike', channel: 'F7-T3' },
    { id: 3, votes: [null, 0], dispute: null, class: 'normal', channel: 'O1-O2' },
    { id: 4, votes: [null, null], dispute: null, class: null, channel: null },
  ];
  const list = itemListOf({ items, scorers: ['reader10', 'reader2'] }, []);
  assert.deepEqual(
    [list.scorers, list.items[0].votes],
    [
      ['reader2', 'reader10'],
      [1, 0],
    ],
  );
  const ids = (filters) => filtered(list.items, filters).map(({ id }) => id);
  assert.deepEqual(ids({ show: 'unresolved' }), [1]);
  assert.deepEqual(ids({ show: 'unanimous' }), [2]);
  assert.deepEqual(ids({ vote: '1' }), [1, 3]);
  assert.deepEqual(ids({ vote: '1', channel: 'O1-O2' }), [3]);
});

test('a link to the EEG carries as much of the place as there is', () => {
  assert.equal(eegLink({ recording_id: 3, start: null, duration: null }), '#/recordings/3');
  assert.equal(
    eegLink({ recording_id: 3, start: 0, duration: 0.2, channel: 'A&B' }),
    '#/recordings/3?start=0&duration=0.2&channel=A%26B',
  );
});

test('a place is named by its recording, channel and time', () => {
  const place = { recording_id: 8, start: 0, channel: 'T7-P7' };
  assert.equal(placeText(place), 'Recording 8, T7-P7 at 0:00.00');
  assert.equal(placeText({ ...place, channel: null }), 'Recording 8, all channels at 0:00.00');
  assert.equal(placeText({ ...place, start: null }), 'Recording 8');
});
