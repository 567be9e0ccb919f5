// The licences of the packages that ended up in a bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const packageFolder = /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//;

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (!license && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be shipped.`);
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n');
}

/** `metafiles` are esbuild's, with paths relative to the working directory. */
export function thirdPartyNotices(metafiles) {
  const folders = metafiles.flatMap(({ inputs }) =>
    Object.keys(inputs).flatMap((path) => packageFolder.exec(path)?.[1] ?? []),
  );
  const notices = new Set([...new Set(folders)].map((folder) => notice(resolve(folder))).sort());
  return `${['Lurcher includes these packages.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
