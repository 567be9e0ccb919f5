// The time from sending an edit to receiving its diagnostics.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withEngine } from './engine.js';

const sizes = [2000, 20_000];
const warmUpEdits = 5;
const timedEdits = 21;

/** Twenty lines. No two blocks share a name, pattern or key, so the engine's tables grow with the file. */
const block = (n) => `# Project ${n}
set my_project${n}="project-${n}"
alias lead${n} Lead ${n} <lead${n}@example.org>
alias dev${n} Developer ${n} <dev${n}@example.org>
alias ops${n} "Operations, ${n}" <ops${n}@example.org>
alias team${n} lead${n}, dev${n}, ops${n}
subscribe '^list${n}@example\\.org$'
mailboxes =$my_project${n}

folder-hook =project-${n} 'set sort=date index_format="%4C %Z %{%b %d} %-15.15L [${n}] %s"'
send-hook '~t lead${n}@' 'set signature=~/.signature-${n}'
save-hook '~f dev${n}@ | ~C list${n}@' =project-${n}
score '~f lead${n}@ ~d <2w' 10
color index brightyellow default '~f ops${n}@ !~D'
color body cyan default 'TICKET${n}-[0-9]+'
macro index ,${String(n).padStart(4, '0')} "<limit>~C list${n}@<enter>" \\
  "Show project ${n}"
ignore x-project-${n}
set pager_context=${n % 5} # lines of overlap

`;

export function sampleMuttrc(lines) {
  const start = "set folder=~/Mail\nfolder-hook . 'set sort=threads index_format=%s'\nsend-hook . 'unset signature'\n";
  return start + Array.from({ length: lines / 20 }, (_, n) => block(n)).join('');
}

async function measure(client, uri, lines) {
  const timed = async (event, params) => {
    const published = new Promise((resolve) => client.onNotification('textDocument/publishDiagnostics', resolve));
    const start = performance.now();
    await client.sendNotification(`textDocument/${event}`, params);
    const { diagnostics } = await published;
    return { time: performance.now() - start, errors: diagnostics.filter(({ severity }) => severity === 1).length };
  };
  const text = sampleMuttrc(lines);
  const opened = await timed('didOpen', { textDocument: { uri, languageId: 'muttrc', version: 0, text } });
  const times = [];
  for (let version = 1; version <= warmUpEdits + timedEdits; version++) {
    // Edits take turns to spoil a command in the middle of the file and to mend it.
    const spoils = version % 2;
    const line = lines / 2 + 5;
    const range = { start: { line, character: 0 }, end: { line, character: 1 } };
    const contentChanges = [{ range, text: spoils ? 'x' : 'a' }];
    const { time, errors } = await timed('didChange', { textDocument: { uri, version }, contentChanges });
    if (errors !== spoils) throw new Error(`Edit ${version} gave ${errors} errors, not ${spoils}.`);
    if (version > warmUpEdits) times.push(time);
  }
  times.sort((a, b) => a - b);
  return { open: opened.time, fastest: times[0], median: times[timedEdits >> 1], slowest: times.at(-1) };
}

export async function run(setting) {
  const uri = pathToFileURL(join(setting.home, '.muttrc')).href;
  const medians = [];
  for (const lines of sizes) {
    const result = await withEngine(setting, (client) => measure(client, uri, lines));
    const figures = Object.entries(result).map(([name, time]) => `${name} ${Math.round(time)} ms`);
    console.log(`  ${lines} lines: ${figures.join(', ')}`);
    medians.push(result.median);
  }
  console.log(`  ${sizes[1] / sizes[0]} times the lines take ${(medians[1] / medians[0]).toFixed(1)} times as long`);
}
