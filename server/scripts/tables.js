// The catalog's tables are plain data that takes a thousand calls to make. The build makes them, and leaves JSON.
import { deepStrictEqual } from 'node:assert';
import { build } from 'esbuild';

async function exportsOf(path) {
  const { outputFiles } = await build({ entryPoints: [path], bundle: true, format: 'cjs', write: false });
  const module = {};
  new Function('module', outputFiles[0].text)(module);
  return module.exports;
}

function jsonOf(value) {
  const text = JSON.stringify(value);
  deepStrictEqual(JSON.parse(text), value, `The catalog holds more than plain data: ${text}`);
  return text;
}

/** Goes into the engine as text. `lines` has a name, a tab and JSON on each; an entry is parsed when it is asked for. */
export function tableOnDemand(lines) {
  const entries = Object.create(null);
  const entryOf = (name) => {
    const at = typeof name === 'string' && !entries[name] && !name.includes('\t') ? lines.indexOf(`\n${name}\t`) : -1;
    if (at >= 0) entries[name] = JSON.parse(lines.slice(at + name.length + 2, lines.indexOf('\n', at + 1)));
    return entries[name];
  };
  return new Proxy(entries, {
    get: (_, name) => entryOf(name),
    has: (_, name) => entryOf(name) !== undefined,
    getOwnPropertyDescriptor: (_, name) => entryOf(name) && Object.getOwnPropertyDescriptor(entries, name),
    ownKeys: () => lines.match(/^.+?(?=\t)/gm),
  });
}

export const linesOf = (table) =>
  `\n${Object.entries(table)
    .map(([name, entry]) => `${name}\t${jsonOf(entry)}\n`)
    .join('')}`;

/** An esbuild plugin. A start reads a few dozen variables, and no function. */
export const readyTables = () => ({
  name: 'ready-tables',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]catalog[\\/]variable-topics\.ts$/ }, async ({ path }) => {
      const lines = linesOf((await exportsOf(path)).variables);
      return { contents: `export const variables = (${tableOnDemand})(${JSON.stringify(lines)});` };
    });
    onLoad({ filter: /[\\/]catalog[\\/]functions[\\/][\w-]+\.ts$/ }, async ({ path }) => {
      const topics = Object.entries(await exportsOf(path));
      const ready = ([name, make]) => `export const ${name} = () => JSON.parse(${JSON.stringify(jsonOf(make()))});`;
      return { contents: topics.map(ready).join('\n') };
    });
  },
});
