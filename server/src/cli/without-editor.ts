import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Frontend } from '../session/frontend.ts';
import { UserError } from '../system/user-error.ts';

const refuse = (reason: string) => Promise.reject(new UserError(reason));

/** The command line's answers to what a session asks of an editor. Our own terminal stands in for the editor's. */
export const withoutEditor: Frontend = {
  prompt: ({ message }) => refuse(`The keys ran out at the prompt "${message.trim()}"`),
  progress: () => ({ progress() {}, end() {} }),
  openExternal: (url) => refuse(`Cannot open ${url} without an editor.`),
  showFile: ({ path }) => refuse(`Cannot show ${path} without an editor.`),
  async runInTerminal({ command: [program = '', ...words], cwd, env }) {
    const changes = Object.entries(env).map(([name, value]) => [name, value ?? undefined]);
    const child = spawn(program, words, {
      cwd,
      env: { ...process.env, ...Object.fromEntries(changes) },
      stdio: 'inherit',
      // cmd.exe reads its line as it is, and not by the rules that Node quotes for.
      windowsVerbatimArguments: true,
    });
    const [status] = await once(child, 'exit');
    return status ?? 1;
  },
};
