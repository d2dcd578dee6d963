// Reading a typed time, and finding the next mark and the next page.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseTime } from '../../static/viewer/format.js';
import { neighbouringBox } from '../../static/viewer/navigation.js';

test('a time is seconds, minutes and seconds, or hours too', () => {
  const typed = ['90', ' 1:30 ', '1:02:03.5', '0,25', '90:00', '1:5'];
  assert.deepEqual(typed.map(parseTime), [90, 90, 3723.5, 0.25, 5400, 65]);
  for (const text of ['', '-1', '1:60', '1:2:3:4', '1e3', '1.5:00', 'noon'])
    assert.equal(parseTime(text), null, text);
});

test('the next mark follows the selected one only while that is on the page', () => {
  const boxes = [45, 5, 25, 27].map((start) => ({ id: `at ${start}`, start, duration: 1 }));
  const page = { start: 20, duration: 10 };
  const from = (selected) =>
    [-1, 1].map((way) => neighbouringBox(boxes, selected, page, way)?.start);
  assert.deepEqual(from(null), [5, 25]);
  assert.deepEqual(from('at 27'), [25, 45]);
  assert.deepEqual(from('at 45'), [5, 25]);
});
