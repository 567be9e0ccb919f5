// Bundles the engine. Usage: node server/scripts/build.js [FOLDER]
// Short names make it start sooner; set LURCHER_KEEP_NAMES=1 for a profile or a stack trace that can be read.
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { deferred, scriptOf, standIns } from './libraries.js';
import { thirdPartyNotices } from './notices.js';
import { packScripts, refuseChangingExports } from './split.js';
import { readyTables } from './tables.js';

const server = fileURLToPath(new URL('..', import.meta.url));

/** What is loaded in one go, each with all that it imports. */
const starts = ['cli/lurcher.ts', 'muttrc/load.ts', 'session/session.ts', 'functions/open-folder.ts'];

/**
 * `lurcher.js` starts `engine.scripts`, in which what lies behind a dynamic import is read only on first use.
 * Each `*.worker.ts` and each large library becomes a file of its own.
 * The answer is esbuild's list of what went into them.
 */
export async function buildEngine(outdir = join(server, 'dist')) {
  const source = join(server, 'src');
  const workers = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.worker.ts'));
  rmSync(outdir, { recursive: true, force: true });
  const output = {
    target: 'node20',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    minifyIdentifiers: !process.env.LURCHER_KEEP_NAMES,
  };
  const input = { entryNames: '[name]', outdir, bundle: true, platform: 'node', metafile: true, logLevel: 'warning' };
  const options = { ...input, ...output, format: 'cjs' };
  const results = await Promise.all([
    build({
      ...input,
      entryPoints: { engine: join(source, 'cli/lurcher.ts') },
      format: 'esm',
      target: output.target,
      splitting: true,
      // Without the `module` condition, a library that requires another gets its CommonJS form.
      conditions: [],
      write: false,
      plugins: [standIns(), readyTables()],
      define: { 'import.meta.url': 'thisBundle.url' },
    }),
    build({ ...options, entryPoints: { lurcher: join(source, 'cli/launch.ts') }, plugins: [standIns()] }),
    build({ ...options, entryPoints: workers.map((file) => join(source, file)), plugins: [standIns()] }),
    ...Object.entries(deferred)
      .filter(([library]) => library !== 'openpgp')
      .map(([library, names]) =>
        build({
          ...options,
          stdin: { contents: `export { ${names} } from '${library}';`, resolveDir: server },
          outdir: undefined,
          outfile: join(outdir, scriptOf(library)),
          plugins: [standIns(library)],
        }),
      ),
  ]);
  refuseChangingExports(results[0].metafile);
  writeFileSync(join(outdir, 'engine.scripts'), await packScripts(results[0], starts, output));
  // Its makers' own file, so that it can be replaced by another, as the LGPL asks.
  const openpgp = createRequire(import.meta.url).resolve('openpgp');
  cpSync(openpgp, join(outdir, scriptOf('openpgp')));
  cpSync(join(openpgp, '../../../LICENSE'), join(outdir, 'openpgp.LICENSE'));
  cpSync(join(server, '../test-fixtures/demo'), join(outdir, 'demo'), { recursive: true });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');
  chmodSync(join(outdir, 'lurcher.js'), 0o755);
  const bundled = { inputs: Object.assign({ [openpgp]: {} }, ...results.map(({ metafile }) => metafile.inputs)) };
  writeFileSync(join(outdir, 'ThirdPartyNotices.txt'), thirdPartyNotices([bundled]));
  return bundled;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildEngine(process.argv[2] && resolve(process.argv[2]));
