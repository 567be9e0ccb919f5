// The catalog's tables are plain data that takes a thousand calls to make. The build makes them, and leaves JSON.
import { deepStrictEqual } from 'node:assert';
import { build } from 'esbuild';

const TABLES = /[\\/]catalog[\\/](?:variables|functions)[\\/][\w-]+\.ts$/;

async function asJson(path) {
  const { outputFiles } = await build({ entryPoints: [path], bundle: true, format: 'cjs', write: false });
  const module = {};
  new Function('module', outputFiles[0].text)(module);
  return Object.entries(module.exports).map(([name, given]) => {
    const isLazy = typeof given === 'function';
    const table = isLazy ? given() : given;
    const text = JSON.stringify(table);
    deepStrictEqual(JSON.parse(text), table, `${name} in ${path} holds more than plain data.`);
    return `export const ${name} = ${isLazy ? '() => ' : ''}JSON.parse(${JSON.stringify(text)});`;
  });
}

/** An esbuild plugin. */
export const readyTables = () => ({
  name: 'ready-tables',
  setup: ({ onLoad }) =>
    onLoad({ filter: TABLES }, async ({ path }) => ({ contents: (await asJson(path)).join('\n') })),
});
