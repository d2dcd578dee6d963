import assert from 'node:assert/strict';
import { test } from 'node:test';
import { INK, onWhitePaper, readable } from '../../static/viewer/ink.js';

const dataset = {};
globalThis.document = { documentElement: { dataset } };

test('a colour changes only as far as it must to be read', () => {
  dataset.theme = 'dark';
  assert.equal(readable('#ffff00'), '#ffff00');
  assert.match(readable('#000080'), /^#([78].)\1[b-c].$/);
  onWhitePaper(() => {
    // The lightest grey that has 4.5:1 on white is #767676.
    assert.equal(readable('#767676'), '#767676');
    assert.match(readable('#777777'), /^#(7[4-6])\1\1$/);
    assert.equal(INK.paper, '#ffffff');
  });
  assert.equal(dataset.theme, 'dark');
});

test('traces and text can be read on both papers', () => {
  const papers = ['light', 'dark'].map((theme) => {
    dataset.theme = theme;
    for (const name of ['trace', 'left', 'right', 'ecg', 'text', 'accent']) {
      assert.equal(readable(INK[name]), INK[name]);
    }
    return INK.paper;
  });
  assert.notEqual(papers[0], papers[1]);
});
