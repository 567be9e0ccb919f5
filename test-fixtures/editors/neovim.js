// Drives a real Neovim as its terminal UI does: keys go in, and a screen comes out.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeMultiStream, encode } from '@msgpack/msgpack';
import { Screen } from './neovim-screen.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const [REQUEST, RESPONSE, NOTIFICATION] = [0, 1, 2];

export const pluginFolder = join(root, 'neovim-plugin');

/** The programs in $LURCHER_TEST_NVIM, a list like $PATH; without it, 0.10 and 0.12, installed on first use. */
export function neovimPrograms() {
  if (process.env.LURCHER_TEST_NVIM) return process.env.LURCHER_TEST_NVIM.split(delimiter);
  return execFileSync(join(root, 'test-fixtures/editors/install-neovim.sh'), { encoding: 'utf8' }).trim().split('\n');
}

export class Neovim {
  screen = new Screen();
  #child;
  #calls = new Map();
  #lastId = 0;

  /**
   * Starts `program` with only the plugin loaded, and `home` as its home; with `plugin` empty, it loads what `home`
   * has instead. $LURCHER_BIN names another engine.
   */
  static async start(program, { home, args = [], env = {}, columns = 100, lines = 30, plugin = pluginFolder }) {
    const engine = process.env.LURCHER_BIN && plugin === pluginFolder && [process.execPath, process.env.LURCHER_BIN];
    const setup = [
      ...(plugin ? [`lua vim.opt.runtimepath:prepend(${JSON.stringify(plugin)})`] : []),
      ...(engine ? [`let g:lurcher = ${JSON.stringify({ cmd: engine })}`] : []),
    ];
    const child = spawn(
      program,
      [...(plugin ? ['--clean'] : []), '--embed', ...setup.flatMap((line) => ['--cmd', line]), ...args],
      {
        cwd: home,
        env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, TZ: 'UTC', LC_ALL: 'C.UTF-8', ...env },
        stdio: ['pipe', 'pipe', 'inherit'],
      },
    );
    const neovim = new Neovim(child);
    await neovim.call('nvim_ui_attach', columns, lines, { ext_linegrid: true, rgb: true });
    return neovim;
  }

  constructor(child) {
    this.#child = child;
    this.exited = once(child, 'exit');
    void this.#listen();
  }

  async #listen() {
    for await (const [kind, ...message] of decodeMultiStream(this.#child.stdout)) {
      if (kind === NOTIFICATION && message[0] === 'redraw') this.screen.redraw(message[1]);
      if (kind !== RESPONSE) continue;
      const [id, error, result] = message;
      if (error) this.#calls.get(id).reject(new Error(error[1]));
      else this.#calls.get(id).resolve(result);
      this.#calls.delete(id);
    }
  }

  call(method, ...args) {
    return new Promise((resolve, reject) => {
      this.#calls.set(++this.#lastId, { resolve, reject });
      this.#child.stdin.write(encode([REQUEST, this.#lastId, method, args]));
    });
  }

  /** Types keys all at once, in Neovim's notation. */
  type(keys) {
    this.#child.stdin.write(encode([NOTIFICATION, 'nvim_input', [keys]]));
  }

  lua(code) {
    return this.call('nvim_exec_lua', code, []);
  }

  text() {
    return this.screen.lines().join('\n');
  }

  /** Ends Neovim as a closed terminal does, unless it has quit. */
  async stop() {
    this.#child.stdin.end();
    await this.exited;
  }
}
