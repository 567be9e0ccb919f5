// From a key to its effect on the screen, in real Neovim and VS Code. It needs what their tests need.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageExtension } from '../../extension-vscode/scripts/package.js';
import { Neovim, neovimPrograms } from '../../test-fixtures/editors/neovim.js';
import { startVSCode } from '../../test-fixtures/editors/vscode.js';
import { Workbench } from '../../test-fixtures/editors/vscode-workbench.js';
import { generated } from './archive.js';
import { median } from './timing.js';

export const isOnRequest = true;

const SIZES = [1000, 100_000];
const KEYS = 60;
const SETTLING_MILLISECONDS = 10_000;
const muttrc =
  'set sort=threads index_format="%Z <%C>" mark_old=no resolve=no\nmacro index F <flag-message><next-entry>\n';

/** Each key flags a message and moves on, and has been answered when the text on the screen differs. */
async function timeKeys(press, look) {
  const until = async (holds) => {
    while (!holds(await look())) await sleep(1);
  };
  await until((text) => /<\d+>/.test(text));
  await sleep(SETTLING_MILLISECONDS);
  // Nothing is written to the mailbox.
  await press('%');
  const times = [];
  for (let key = 0; key < KEYS; key++) {
    await sleep(100);
    const [before, start] = [await look(), performance.now()];
    await press('F');
    await until((text) => text !== before);
    times.push(performance.now() - start);
  }
  return median(times);
}

async function inNeovim({ bin, home }, mailbox) {
  process.env.LURCHER_BIN = bin;
  const neovim = await Neovim.start(neovimPrograms().at(-1), { home });
  try {
    neovim.type(`:Lurcher open ${mailbox}<CR>`);
    return await timeKeys(
      (key) => neovim.type(key),
      () => neovim.screen.lines().slice(0, -2).join('\n'),
    );
  } finally {
    await neovim.stop();
  }
}

async function inVSCode({ home }, mailbox) {
  const vsix = await packageExtension(join(home, 'lurcher.vsix'));
  const { page, stop } = await startVSCode(vsix, { machineSettings: { 'lurcher.config': join(home, '.muttrc') } });
  try {
    const editor = new Workbench(page);
    await sleep(SETTLING_MILLISECONDS);
    await editor.run('Lurcher: Open Mailbox');
    await editor.prompt('Open mailbox');
    await page.keyboard.insertText(mailbox);
    await editor.press('Enter');
    return await timeKeys(
      (key) => editor.press(key === 'F' ? 'Shift+F' : 'Shift+5'),
      () => editor.text('index'),
    );
  } finally {
    await stop();
  }
}

export async function run(setting) {
  writeFileSync(join(setting.home, '.muttrc'), muttrc);
  const mailboxes = SIZES.map((size) => generated(setting.home, 'maildir', size));
  for (const [name, measure] of Object.entries({ Neovim: inNeovim, 'VS Code': inVSCode })) {
    const [small, large] = [await measure(setting, mailboxes[0]), await measure(setting, mailboxes[1])];
    console.log(
      `  ${name}: ${small.toFixed(1)} ms with ${SIZES[0]} messages, ${large.toFixed(1)} ms with ${SIZES[1]} (${(large / small).toFixed(2)} times)`,
    );
  }
}
