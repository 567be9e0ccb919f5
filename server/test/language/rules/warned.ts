import { expect, test } from 'vitest';
import type { Finding } from '../../../src/language/finding.ts';
import { surprises } from '../../../src/language/rules/index.ts';
import { analysed } from '../../support/analysis.ts';

type Options = Parameters<typeof analysed>[1];

export async function warnings(text: string, options?: Options): Promise<Finding[]> {
  const { analysis } = await analysed(text, { cursor: '‸', ...options });
  expect(analysis.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  return surprises(analysis);
}

function applyFix({ file, fixes }: Finding): string | undefined {
  return fixes?.[0]?.edits
    .toSorted((a, b) => b.range.start - a.range.start)
    .reduce((text, edit) => text.slice(0, edit.range.start) + edit.text + text.slice(edit.range.end), file.text);
}

/** Tests of one rule. `«` and `»` enclose what it underlines. */
export function casesOf(id: string) {
  const found = async (text: string, options?: Options) =>
    (await warnings(text, options)).filter(({ rule }) => rule === id);
  return {
    /** Without `fixed`, no fix may be offered. */
    warns(marked: string, message: string, fixed?: string, options?: Options) {
      test(`warns of ${JSON.stringify(marked)}`, async () => {
        const all = await found(marked.replace(/[«»]/g, ''), options);
        expect(all.map(({ range }) => range)).toEqual([{ start: marked.indexOf('«'), end: marked.indexOf('»') - 1 }]);
        expect(all[0]?.message).toContain(message);
        expect(all.map(applyFix)).toEqual([fixed]);
        if (fixed !== undefined) expect(await found(fixed, options)).toEqual([]);
      });
    },
    accepts(text: string, options?: Options) {
      test(`accepts ${JSON.stringify(text)}`, async () => {
        expect((await found(text, options)).map(({ message }) => message)).toEqual([]);
      });
    },
  };
}
