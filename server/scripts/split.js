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

const exportsIn = (text) => pairsIn(EXPORT.exec(text)?.[1] ?? '');

/** A default import can only be of a module of Node's, where it is the module itself. */
function asRequire([, clause = '', path], lists) {
  const [, whole, list = ''] = /^(?:\* as )?([\w$]+)?,? ?(?:\{([^}]*)\})?$/.exec(clause);
  const names = pairsIn(list).map(([from, to]) => `${lists.get(JSON.parse(path))?.indexOf(from) ?? from}: ${to}`);
  const targets = [whole, names.length > 0 && `{ ${names} }`].filter(Boolean);
  return targets.map((target) => `var ${target} = require(${path});`).join('') || `require(${path});`;
}

/** Imports become plain variables, which keeps calls between modules quick, so an export must not change later. */
async function asFunction({ path, text, id }, lists, options) {
  if (text.includes('__esm(')) throw new Error(`${path} has an ES module that is required; its exports come too late.`);
  const imports = [...text.matchAll(IMPORT)].map((match) => asRequire(match, lists)).join('');
  const pairs = exportsIn(text);
  const exports = lists.has(id)
    ? `[${pairs.map(([from]) => from)}]`
    : `{ ${pairs.map(([from, to]) => `${to}: ${from}`)} }`;
  const body = text.replace(IMPORT, '').replace(EXPORT, '');
  const { code } = await transform(`(function(){${imports}${body}\nexported(${exports})})()`, options);
  return `(function(require,thisBundle,exported){"use strict";${code}})`;
}

/** The modules of each script: those that one of `starts` needs and no earlier one does, and then the rest singly. */
function grouped(outputs, starts) {
  const left = new Set(Object.keys(outputs));
  const withImports = (path) => {
    if (!left.delete(path)) return [];
    const imports = outputs[path].imports.filter(({ kind }) => kind === 'import-statement');
    return [path, ...imports.flatMap((each) => withImports(each.path))];
  };
  const groups = starts.map((start) => {
    const path = Object.keys(outputs).find((each) =>
      Object.keys(outputs[each].inputs).some((input) => input.endsWith(start)),
    );
    if (!left.has(path)) throw new Error(`${start} starts no script of its own.`);
    return withImports(path);
  });
  return [...groups, ...[...left].map((path) => [path])].map((group) => group.map((path) => basename(path)));
}

/**
 * A line of JSON with each script's offset after that line and its length, and a checksum; then the scripts. A script is
 * a list of modules, and `2:5` names the sixth in the third. Each script costs time to load, whatever its size, so what
 * loads together lies together. The first of `starts` is `0:0`.
 */
export async function packScripts({ outputFiles, metafile }, starts, options) {
  const groups = grouped(metafile.outputs, starts);
  const ids = new Map(groups.flatMap((group, script) => group.map((name, place) => [name, `${script}:${place}`])));
  const withIds = (text) =>
    text.replace(/"\.\/([^"/]+)"/g, (whole, name) => (ids.has(name) ? `"${ids.get(name)}"` : whole));
  const files = new Map(
    outputFiles.map(({ path, text }) => [basename(path), { path, text: withIds(text), id: ids.get(basename(path)) }]),
  );
  // What only static imports reach exports a list, which V8 makes far sooner than an object with new names.
  const shared = [...files].filter(([name]) => name.startsWith('chunk-'));
  const lists = new Map(shared.map(([, { id, text }]) => [id, exportsIn(text).map(([, to]) => to)]));
  const scripts = await Promise.all(
    groups.map(async (group) =>
      Buffer.from(`[${await Promise.all(group.map((name) => asFunction(files.get(name), lists, options)))}]`),
    ),
  );
  const all = Buffer.concat(scripts);
  let offset = 0;
  const extents = { ...scripts.map(({ length }) => [(offset += length) - length, length]) };
  return Buffer.concat([Buffer.from(`${JSON.stringify({ mark: crc32(all), extents })}\n`), all]);
}

/** Another module would keep the first value. */
export function refuseChangingExports({ inputs }) {
  const found = Object.keys(inputs).find(
    (path) => path.endsWith('.ts') && /^export (?:let|var) /m.test(readFileSync(path, 'utf8')),
  );
  if (found) throw new Error(`${found} exports a variable; export a function that reads it.`);
}
