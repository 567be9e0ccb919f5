import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

const mails = ['ann', 'bo', 'cy'].flatMap((name) =>
  ['Lunch', 'Invoice'].map((subject) => ({ from: `${name}@example.org`, subject })),
);

/** Each pattern, and what it means. */
const patterns = {
  '~f ann': ({ from }) => from.startsWith('ann'),
  '!~f bo': ({ from }) => !from.startsWith('bo'),
  '~f bo | ~f cy': ({ from }) => !from.startsWith('ann'),
  '~f ann ~s Lunch': ({ from, subject }) => from.startsWith('ann') && subject === 'Lunch',
  '~s Invoice': ({ subject }) => subject === 'Invoice',
  '~n >10': (_, score) => score > 10,
};

function scoreOf(mail, rules) {
  let score = 0;
  for (const { pattern, value, isFinal } of rules) {
    if (!patterns[pattern](mail, score)) continue;
    if (isFinal) return value;
    score += value;
  }
  return score;
}

test('rules about the sender take their turns among the others', async () => {
  const inbox = maildir(...mails);
  const rule = fc.record({
    pattern: fc.constantFrom(...Object.keys(patterns)),
    value: fc.integer({ min: 1, max: 20 }),
    isFinal: fc.nat(4).map((n) => n === 0),
  });
  const property = fc.asyncProperty(fc.uniqueArray(rule, { selector: ({ pattern }) => pattern }), async (rules) => {
    const lines = rules.map(({ pattern, value, isFinal }) => `score '${pattern}' ${isFinal ? '=' : ''}${value}`);
    const mail = await open(inbox, ['set sort=date', ...lines].join('\n'));
    expect(mail.rows('%N').map(Number)).toEqual(mails.map((each) => scoreOf(each, rules)));
  });
  await fc.assert(property, { seed: 8, numRuns: 40 });
});
