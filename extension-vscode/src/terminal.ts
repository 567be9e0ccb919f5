// Runs the user's programs in a terminal tab, which covers the view as they would cover mutt.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TerminalParams } from '@lurcher/protocol';
import { type TerminalOptions, ThemeIcon, ViewColumn, window } from 'vscode';
import { withoutIcons } from './literal.ts';

/** What a shell reports for a program whose terminal was closed. */
const hungUp = 129;
const titleLength = 40;

const quote = (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`;

/**
 * VS Code expands `${…}` in a terminal's options, cannot keep an extension's terminal open, and complains about any
 * status but 0. A script avoids all three.
 */
function script({ command, cwd, env, wait }: TerminalParams, statusFile: string): string {
  const steps = [
    `cd ${quote(cwd)}`,
    ...Object.entries(env).map(([name, value]) =>
      value === null ? `unset ${quote(name)}` : `export ${quote(`${name}=${value}`)}`,
    ),
    `exec ${command.map(quote).join(' ')}`,
  ];
  const pause = [
    String.raw`printf '\n\033[2mPress any key to return to your mail.\033[0m'`,
    'stty raw -echo',
    'dd bs=16 count=1 >/dev/null 2>&1',
  ];
  return [
    'trap : INT QUIT',
    `(${steps.join(' && ')})`,
    `echo $? >${quote(statusFile)}`,
    ...(wait ? pause : []),
    'exit 0\n',
  ].join('\n');
}

function untilClosed(title: string, options: TerminalOptions): Promise<number | undefined> {
  const terminal = window.createTerminal({
    ...options,
    name: withoutIcons(title.length > titleLength ? `${title.slice(0, titleLength - 1)}…` : title),
    iconPath: new ThemeIcon('terminal'),
    location: { viewColumn: ViewColumn.Active },
    isTransient: true,
  });
  // A terminal cannot take the keyboard until it has been drawn.
  void terminal.processId.then(() => terminal.exitStatus ?? terminal.show());
  return new Promise((resolve) => {
    const listener = window.onDidCloseTerminal((closed) => {
      if (closed !== terminal) return;
      listener.dispose();
      resolve(closed.exitStatus?.code);
    });
  });
}

async function runOnWindows({ title, command: [shellPath, ...args], cwd, env, wait }: TerminalParams) {
  // cmd.exe takes its line as it stands, and not quoted as an argument.
  const line = args.at(-2) === '/c' && `${args.slice(0, -1).join(' ')} "${args.at(-1)}${wait ? ' & pause' : ''}"`;
  return (await untilClosed(title, { shellPath, shellArgs: line || args, cwd, env })) ?? hungUp;
}

export async function runInTerminal(params: TerminalParams): Promise<number> {
  if (process.platform === 'win32') return runOnWindows(params);
  const folder = await mkdtemp(join(tmpdir(), 'lurcher-terminal-'));
  const [scriptFile, statusFile] = [join(folder, 'run'), join(folder, 'status')];
  try {
    await writeFile(scriptFile, script(params, statusFile), { mode: 0o600 });
    await writeFile(statusFile, String(hungUp), { mode: 0o600 });
    await untilClosed(params.title, { shellPath: '/bin/sh', shellArgs: [scriptFile] });
    return Number(await readFile(statusFile, 'utf8'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
