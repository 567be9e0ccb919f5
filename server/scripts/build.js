// Bundles the engine. Usage: node server/scripts/build.js [FOLDER]
// Short names make it start sooner; set LURCHER_KEEP_NAMES=1 for a profile or a stack trace that can be read.
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { deferred, scriptOf, standIns } from './libraries.js';

const server = fileURLToPath(new URL('..', import.meta.url));

/**
 * `lurcher.js` starts `engine.js`, which is one plain script because V8's code cache cannot be had for modules on Node 20.
 * A dynamic import in it runs on first use. Each `*.worker.ts` and each large library becomes a script of its own.
 * The answer is esbuild's list of what went into them.
 */
export async function buildEngine(outdir = join(server, 'dist')) {
  const source = join(server, 'src');
  const workers = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.worker.ts'));
  rmSync(outdir, { recursive: true, force: true });
  const options = {
    entryNames: '[name]',
    outdir,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    minifyIdentifiers: !process.env.LURCHER_KEEP_NAMES,
    metafile: true,
    logLevel: 'warning',
  };
  const results = await Promise.all([
    build({
      ...options,
      entryPoints: { engine: join(source, 'cli/lurcher.ts') },
      plugins: [standIns()],
      define: { 'import.meta.url': 'bundleUrl' },
      banner: { js: '(function(require,bundleUrl){"use strict";' },
      footer: { js: '})' },
    }),
    build({ ...options, entryPoints: { lurcher: join(source, 'cli/launch.ts') } }),
    build({ ...options, entryPoints: workers.map((file) => join(source, file)), plugins: [standIns()] }),
    ...Object.entries(deferred).map(([library, names]) =>
      build({
        ...options,
        stdin: { contents: `export { ${names} } from '${library}';`, resolveDir: server },
        outdir: undefined,
        outfile: join(outdir, scriptOf(library)),
        plugins: [standIns(library)],
      }),
    ),
  ]);
  cpSync(join(server, '../test-fixtures/demo'), join(outdir, 'demo'), { recursive: true });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');
  chmodSync(join(outdir, 'lurcher.js'), 0o755);
  return { inputs: Object.assign({}, ...results.map(({ metafile }) => metafile.inputs)) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildEngine(process.argv[2] && resolve(process.argv[2]));
