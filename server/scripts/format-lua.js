// Formats the Neovim plugin as stylua.toml says. Usage: node server/scripts/format-lua.js [--check]
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Config, formatCode, IndentType, OutputVerification, QuoteStyle } from '@johnnymorganz/stylua';

const root = fileURLToPath(new URL('../..', import.meta.url));
const enums = { indent_type: IndentType, quote_style: QuoteStyle };
const settings = [...readFileSync(join(root, 'stylua.toml'), 'utf8').matchAll(/^(\w+) = "?(\w+)"?$/gm)];

/** The WebAssembly build reads no files, and uses up the Config that it is given. */
function newConfig() {
  const config = Config.new();
  for (const [, name, value] of settings) config[name] = name in enums ? enums[name][value] : Number(value);
  return config;
}

const files = readdirSync(join(root, 'neovim-plugin'), { recursive: true }).filter((file) => file.endsWith('.lua'));
for (const file of files.map((name) => join('neovim-plugin', name))) {
  const text = readFileSync(join(root, file), 'utf8');
  const formatted = formatCode(text, newConfig(), undefined, OutputVerification.Full);
  if (formatted === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${file} is not formatted. Run node server/scripts/format-lua.js.`);
    process.exitCode = 1;
  } else {
    writeFileSync(join(root, file), formatted);
  }
}
