// Lists the variables that the engine reads, so that it can tell users which settings have no effect.
// Usage: node server/scripts/list-acting.js [--check]
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = fileURLToPath(new URL('../src', import.meta.url));
const target = join(source, 'muttrc/catalog/acting-variables.ts');
const read = (file) => readFileSync(join(source, file), 'utf8');
const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'));
const namesIn = (list, pattern) => list.flatMap((file) => [...read(file).matchAll(pattern)].map((match) => match[1]));

const inCatalog = (file) => file.startsWith(join('muttrc', 'catalog'));
const declared = new Set(namesIn(files.filter(inCatalog), /^ {2}(\w+): \w+\(/gm));
const used = namesIn(
  files.filter((file) => !inCatalog(file)),
  /(?:[cC]onfig|this)\s*\.(?:get|regex|path)\('(\w+)'\)/g,
);
const names = [...new Set(used)].filter((name) => declared.has(name)).toSorted();

const text = `// Written by \`npm run format\` from the calls that read each variable.
export const actingVariables = new Set(
  \`
${names.join(' ').replaceAll(/(.{1,116})(?: |$)/g, '$1\n')}\`.split(/\\s/),
);
`;
if (!process.argv.includes('--check')) writeFileSync(target, text);
else if (readFileSync(target, 'utf8') !== text) {
  console.error(`${target} is out of date; run \`npm run format\`.`);
  process.exitCode = 1;
}
