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
  // Text that is all ASCII takes half the room, and parses sooner.
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** An esbuild plugin. */
export const readyTables = () => ({
  name: 'ready-tables',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]catalog[\\/]variable-topics\.ts$/ }, async ({ path }) => {
      const text = JSON.stringify(jsonOf({ ...(await exportsOf(path)).variables }));
      return { contents: `export const variables = Object.setPrototypeOf(JSON.parse(${text}), null);` };
    });
    onLoad({ filter: /[\\/]catalog[\\/]functions[\\/][\w-]+\.ts$/ }, async ({ path }) => {
      const topics = Object.entries(await exportsOf(path));
      const ready = ([name, make]) => `export const ${name} = () => JSON.parse(${JSON.stringify(jsonOf(make()))});`;
      return { contents: topics.map(ready).join('\n') };
    });
  },
});
