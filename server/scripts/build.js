// Bundles the engine. Usage: node server/scripts/build.js [FOLDER]
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const server = fileURLToPath(new URL('..', import.meta.url));

/** Each `*.worker.ts` becomes a script of its own, and each dynamic import a chunk that loads on first use. */
export async function buildEngine(outdir = join(server, 'dist')) {
  const source = join(server, 'src');
  const workers = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.worker.ts'));
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: ['cli/lurcher.ts', ...workers].map((file) => join(source, file)),
    entryNames: '[name]',
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    minifySyntax: true,
    metafile: true,
    logLevel: 'warning',
    // The CommonJS libraries in the bundle call `require` for Node's own modules.
    banner: {
      js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
    },
  });
  cpSync(join(server, '../test-fixtures/demo'), join(outdir, 'demo'), { recursive: true });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }\n');
  chmodSync(join(outdir, 'lurcher.js'), 0o755);
  return metafile;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildEngine(process.argv[2] && resolve(process.argv[2]));
