import { expect, test } from 'vitest';
import { isCostlyChange } from '../src/change-cost.ts';

const all = Array.from({ length: 600 }, (_, id) => ({ id, text: `Message ${id}`.padEnd(80, '.'), spans: [] }));

test.each([
  ['a flag changes', all, all.with(300, { ...all[300], text: 'Flagged' }), false],
  ['a window widens at its end', all.slice(0, 60), all, false],
  ['a long thread collapses', all, all.toSpliced(100, 300), false],
  ['a window widens at both ends', all.slice(300, 360), all, true],
  ['a limit keeps scattered rows', all, all.filter(({ id }) => id % 20 === 0), true],
  ['a window slides', all.slice(0, 400), all.slice(200), true],
  ['the order is reversed', all, all.toReversed(), true],
])('whether VS Code would be slow to compare the texts when %s', (_, before, after, isCostly) => {
  expect([isCostlyChange(before, after), isCostlyChange(after, before)]).toEqual([isCostly, isCostly]);
});
