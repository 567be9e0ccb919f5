import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { causeOf, errorCode, UserError } from '../../system/user-error.ts';
import type { Call } from '../call.ts';
import type { Argument, CommandTable } from '../command.ts';
import { expandHome } from '../paths.ts';
import { quoted } from '../problem.ts';

const isPipe = (word: string) => word.trimEnd().endsWith('|');

/** The folders of the files being read, innermost first. */
function sourcingFolders(call: Call): string[] {
  return call.interpreter.stack.flatMap(({ folder }) => folder ?? []).reverse();
}

/**
 * Where a path may lead. A file's relative paths never start from the working directory: in an editor that is some
 * project, which must not get to supply commands.
 */
function sourceCandidates(call: Call, word: string): string[] {
  const { directory, dialect } = call.config;
  const own = sourcingFolders(call);
  const chosen = directory === undefined ? [] : [directory];
  const folders = dialect === 'neomutt' ? [...own, ...chosen] : [...chosen, ...own];
  const path = call.config.expandPath(word);
  return [...new Set([...folders, own.length > 0 ? homedir() : '.'].map((folder) => resolve(folder, path)))];
}

async function sourceFile(call: Call, argument: Argument): Promise<void> {
  const { interpreter } = call;
  const candidates = sourceCandidates(call, argument.value.text);
  for (const path of candidates) {
    if (interpreter.stack.some((open) => open.path === path)) {
      interpreter.options.onSource?.(argument, path, 'cycle');
      return call.report(
        'error',
        'source-cycle',
        `${path} is already being read, so sourcing it would never end`,
        argument,
      );
    }
    const content = await interpreter.host.readFile(path).catch((error: unknown) => {
      if (errorCode(error) === 'ENOENT') return;
      interpreter.options.onSource?.(argument, path, 'unreadable');
      throw new UserError(causeOf(error));
    });
    if (content === undefined) continue;
    interpreter.options.onSource?.(argument, path, 'found');
    return interpreter.runFile(content, path, path);
  }
  interpreter.options.onSource?.(argument, candidates[0] ?? '', 'missing');
  call.report('error', 'missing-file', `cannot source ${candidates[0]}: no such file`, argument);
}

async function sourcePipe(call: Call, { value }: Argument): Promise<void> {
  const command = expandHome(value.text.trimEnd().slice(0, -1));
  const output = await call.interpreter.scope.run(command, value, sourcingFolders(call)[0]);
  if (output) await call.interpreter.runFile(output, value.text);
}

export const sourceCommands = {
  source: {
    parameters: [{ role: (word) => (isPipe(word) ? 'shell' : 'file'), count: 'some' }],
    async run(call) {
      const [, second] = call.positionals;
      if (second && !call.accepts(['muttng', 'neomutt'])) throw call.tooMany(second);
      for (const argument of call.positionals) {
        try {
          await (argument.role === 'shell' ? sourcePipe : sourceFile)(call, argument);
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          call.report(
            'error',
            'unreadable-file',
            `cannot source ${quoted(argument.value.text)}: ${error.message}`,
            argument,
          );
        }
      }
    },
  },
} satisfies CommandTable;
