// The report's pages against the API that they are drawn from.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { startServer } from '../support/server.js';
import { simulatedStudy } from '../support/simulated-study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { button, heading, link, region, rowsOf, termsOf } from './pages.js';
import { drawnPage } from './reading.js';
import { chart, chartTable, drawnTab, forestRows, openTab } from './report.js';

const NAME = 'Spikes <b>&</b> "sharps"';
const HEADLINE = 'Agreement among all scorers';
let server, browser, page, study, kappa;

const report = (path) => server.admin.get(`${study.path}/reports/${path}`);
const fixed = (n, digits = 3) =>
  n
    .toFixed(digits)
    .replace(/^-(?=.*[1-9])/, '−')
    .replace('-', '');
const written = ({ value, low, high }) => `${fixed(value)} (${fixed(low)} to ${fixed(high)})`;
const figuresIn = async (name) => (await forestRows(page, name)).map((row) => row.slice(0, 2));

async function choose(label, option, tab) {
  await page.getByLabel(label, { exact: true }).selectOption(option);
  await drawnTab(page, tab);
}

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  [study, page] = await Promise.all([
    simulatedStudy(server.admin, { clips: 6, patients: 6, seconds: 20, readers: 4, name: NAME }),
    browser.signIn(server, server.admin, { permissions: ['clipboard-read', 'clipboard-write'] }),
  ]);
  kappa = await report('kappa');
  await page.goto(`/#${study.path}/report`);
});
after(() => Promise.all([browser.close(), server.stop()]));

test('the overview has the API’s figures and counts, and links to them', async () => {
  assert.deepEqual(await figuresIn(HEADLINE), [
    ['Fleiss’ kappa', written(kappa.fleiss)],
    ['Gwet’s AC1', written(kappa.ac1)],
    ['Krippendorff’s alpha', written(kappa.alpha)],
    ['Raw agreement', written(kappa.raw_agreement)],
  ]);
  const [edge, time] = await Promise.all(['edge', 'time'].map((m) => report(`f-score?match=${m}`)));
  assert.deepEqual(await forestRows(page, 'Agreement on where events are'), [
    ['F, matched by waveform', written(edge.overall.f), `chance ${fixed(edge.overall.chance)}`],
    ['F, matched by time', written(time.overall.f), `chance ${fixed(time.overall.chance)}`],
  ]);
  const flow = await termsOf(page.locator('.count-flow'));
  assert.deepEqual([flow.Marks, flow.Votes], [`${study.marks.length}`, `${kappa.flow.votes}`]);
  const linked = async (kind) =>
    page.request.get(await link(page, `What events are, as ${kind}`).getAttribute('href'));
  assert.deepEqual(await (await linked('JSON')).json(), kappa);
  assert.match((await linked('CSV')).headers()['content-type'], /^text\/csv/);
});

test('a saved chart parses, holds the figures within its paper, and says what they are', async () => {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, `Save as SVG: ${HEADLINE}`).click(),
  ]);
  assert.equal(download.suggestedFilename(), 'agreement-among-all-scorers.svg');
  const file = readFileSync(await download.path(), 'utf8');
  const { tags, words, fits } = await page.evaluate((xml) => {
    const svg = new DOMParser().parseFromString(xml, 'image/svg+xml').documentElement;
    document.body.append(svg);
    const { x, y, width, height } = svg.getBBox();
    const fits = [x, y, svg.width.baseVal.value - width, svg.height.baseVal.value - height];
    svg.remove();
    const all = (query) => [...svg.querySelectorAll(query)];
    const words = all('text').map((text) => text.textContent);
    return { tags: [...new Set(all('*').map((one) => one.localName))], words, fits };
  }, file);
  assert.deepEqual(tags.sort(), ['g', 'line', 'path', 'rect', 'text', 'title']);
  assert.deepEqual(fits, [0, 0, 0, 0]);
  const expected = [HEADLINE, written(kappa.fleiss), written(kappa.ac1), 'Simulated data', NAME];
  for (const part of [...expected, '1,000 bootstrap resamples of patients', 'seed 1']) {
    assert.ok(words.join(' ').includes(part), part);
  }
});

test('a click on a pair gives its interval and confusion matrix, and outlives a reload', async () => {
  await openTab(page, 'Pairs');
  const cells = chart(page, 'Cohen’s kappa by pair').locator('.pickable');
  const drawn = await cells.evaluateAll((all) =>
    all.map((cell) => [...cell.querySelectorAll('title, text')].map((one) => one.textContent)),
  );
  const expected = ({ a, b, cohen }) => [`${b}, ${a}: ${written(cohen)}`, fixed(cohen.value, 2)];
  assert.deepEqual(drawn.sort(), kappa.pairs.map(expected).sort());

  const { a, b, cohen, confusion } = kappa.pairs[1];
  await cells.filter({ hasText: `${b}, ${a}:` }).click();
  await page.reload();
  assert.equal((await forestRows(page, `Agreement of ${a} and ${b}`))[0][1], written(cohen));
  assert.deepEqual(
    await chartTable(page, `Confusion matrix of ${a} and ${b}`),
    kappa.classes.flatMap((row, r) =>
      kappa.classes.map((column, c) => [`${row}, ${column}`, `${confusion[r][c]}`]),
    ),
  );
  await assertAccessible(page, 'pairs');
});

test('splits, consensus and the number of readers follow their choices', async () => {
  await openTab(page, 'Splits');
  await choose('Split by', 'class', 'Splits');
  await choose('Measure', 'Gwet’s AC1', 'Splits');
  assert.deepEqual(await figuresIn('Gwet’s AC1 by class'), [
    ...kappa.classes.map((name) => [name, written(kappa.by_class[name].ac1)]),
    ['All', written(kappa.ac1)],
  ]);

  await openTab(page, 'Consensus');
  await choose('Verdict by', 'at_least', 'Consensus');
  await choose('Votes needed', '2', 'Consensus');
  const { members } = await report('consensus?method=at_least&k=2');
  const rows = (which) =>
    members.map(({ scorer, by_class }) => [scorer, written(by_class.epileptiform[which])]);
  assert.deepEqual(
    await figuresIn('Sensitivity and specificity for epileptiform, by at least 2 votes'),
    [['Sensitivity'], ...rows('sensitivity'), ['Specificity'], ...rows('specificity')],
  );
  const freeze = await link(page, 'Freeze as a gold standard').getAttribute('href');
  assert.match(freeze, /^#\/gold-standards\?trial=\d+.*&method=at_least&k=2/);
  await choose('Verdict by', 'majority', 'Consensus');

  await openTab(page, 'Number of readers');
  const { sizes } = await report('panel-size');
  const curve = await chartTable(page, 'Agreement between two panels, by their size');
  assert.deepEqual(curve[0], ['Kappa', '1', written(sizes[0].kappa)]);
});

test('an item opens its EEG and votes, and Back returns to the same place', async () => {
  await openTab(page, 'Items');
  const { items: all, classes, scorers } = await report('items');
  const votesOf = ({ votes }) => votes.map((vote) => classes[vote] ?? 'no vote');
  const shownVotes = async () =>
    (await rowsOf(page, 'Items by scorers')).map((r) => r.slice(2, -2));
  assert.deepEqual(await shownVotes(), all.slice(0, 25).map(votesOf));
  await choose('Show', 'Disputed', 'Items');
  const items = all.filter(({ dispute }) => dispute > 0);
  assert.deepEqual(await shownVotes(), items.slice(0, 25).map(votesOf));
  await assertAccessible(page, 'items');

  const opener = (index) => page.locator(`[data-index="${index}"] a`);
  await opener(8).scrollIntoViewIfNeeded();
  const place = async () => [page.url(), await page.locator('main').evaluate((m) => m.scrollTop)];
  const left = await place();
  assert.ok(left[1] > 0);
  await opener(8).click();
  await page.keyboard.press('n');
  await heading(page, `10 of ${items.length}`).waitFor();
  const { recording, start, seconds } = await drawnPage(page);
  assert.equal(recording, items[9].recording_id);
  assert.ok(start <= items[9].start && items[9].start < start + seconds);
  const listed = await termsOf(region(page, 'Votes'));
  for (const [k, name] of classes.entries()) {
    const voters = scorers.filter((_, s) => items[9].votes[s] === k);
    assert.equal(listed[`${name} (${voters.length})`] ?? '', voters.join(', '));
  }
  await assertAccessible(page, 'an item');
  await page.goBack();
  await page.locator('[data-index="9"][aria-current] a:focus').waitFor();
  assert.deepEqual(await place(), left);
});

test('the chosen scorers hold for the study report, whose methods can be copied', async () => {
  await openTab(page, 'Overview');
  await button(page, 'Scorers: All 4').click();
  await page.getByRole('checkbox', { name: 'simulated4' }).uncheck();
  await button(page, 'Show the figures').click();
  await button(page, 'Scorers: 3 of 4').waitFor();
  const ids = kappa.panel.slice(0, 3).map(({ id }) => id);
  const { methods, kappa: ofThree } = await report(`study?scorers=${ids}`);
  assert.notEqual(ofThree.fleiss.value, kappa.fleiss.value);
  assert.equal((await figuresIn(HEADLINE))[0][1], written(ofThree.fleiss));

  await link(page, 'Study report').click();
  await button(page, 'Copy the paragraph').click();
  await page.getByText('Copied.').waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), methods);
  assert.equal((await figuresIn(HEADLINE))[0][1], written(ofThree.fleiss));
  assert.equal(await page.locator('main b').count(), 0);
  await assertAccessible(page, 'the study report');
});
