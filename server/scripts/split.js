// Turns the modules that esbuild splits the engine into at its dynamic imports into one file of plain scripts.
// V8's code cache cannot be had for modules on Node 20. `system/code-cache.ts` reads the file.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { transform } from 'esbuild';

const IMPORT = /^import (?:([^;"]+) from )?("[^"]+");$/gm;
const EXPORT = /^export \{([^}]*)\};$/m;

/** `a, b as c` to `[a, a], [b, c]`. */
const pairsIn = (list) => [...list.matchAll(/([\w$]+)(?: as ([\w$]+))?/g)].map(([, from, to]) => [from, to ?? from]);

/** A default import can only be of a module of Node's, where it is the module itself. */
function asRequire([, clause = '', path]) {
  const [, whole, list = ''] = /^(?:\* as )?([\w$]+)?,? ?(?:\{([^}]*)\})?$/.exec(clause);
  const names = pairsIn(list).map(([from, to]) => `${from}: ${to}`);
  const targets = [whole, names.length > 0 && `{ ${names} }`].filter(Boolean);
  return targets.map((target) => `var ${target} = require(${path});`).join('') || `require(${path});`;
}

/** Imports become plain variables, which keeps calls between scripts quick, so an export must not change later. */
async function asScript({ path, text }, options) {
  if (text.includes('__esm(')) throw new Error(`${path} has an ES module that is required; its exports come too late.`);
  const imports = [...text.matchAll(IMPORT)].map(asRequire).join('');
  const exports = pairsIn(EXPORT.exec(text)?.[1] ?? '').map(([from, to]) => `${to}: ${from}`);
  const body = text.replace(IMPORT, '').replace(EXPORT, '');
  const { code } = await transform(`(function(){${imports}${body}\nexported({ ${exports} })})()`, options);
  return Buffer.from(`(function(require,bundleUrl,exported){"use strict";${code}})`);
}

/** A line of JSON with each script's offset after that line, its length and its checksum; then the scripts. */
export async function packScripts(modules, options) {
  const scripts = await Promise.all(modules.map((module) => asScript(module, options)));
  const index = {};
  let offset = 0;
  for (const [position, script] of scripts.entries()) {
    index[`./${basename(modules[position].path)}`] = [offset, script.length, crc32(script)];
    offset += script.length;
  }
  return Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...scripts]);
}

/** Another script would keep the first value. */
export function refuseChangingExports({ inputs }) {
  const found = Object.keys(inputs).find(
    (path) => path.endsWith('.ts') && /^export (?:let|var) /m.test(readFileSync(path, 'utf8')),
  );
  if (found) throw new Error(`${found} exports a variable; export a function that reads it.`);
}
