// `$display_filter`: the user's command rewrites the text of a message before it is shown.
import { type RenderedLine, splitLines } from '../../message/render/line.ts';
import { marker } from '../../message/render/markers.ts';
import type { Config } from '../../muttrc/config.ts';
import { runShell } from '../../system/shell.ts';
import { causeOf } from '../../system/user-error.ts';
import { decodeText } from '../../text/charset.ts';

const maxSeconds = 10;

/**
 * A line that the filter left alone is what it was before, links and all. Any other is a header or plain text, and so is
 * a line that the message itself holds: neither a filter nor a sender can make one of Lurcher's own markers.
 */
function recognised(texts: string[], before: RenderedLine[]): RenderedLine[] {
  const known = new Map<string, RenderedLine>();
  for (const line of before) if (known.get(line.text)?.kind !== 'body') known.set(line.text, line);
  let inHeader = before[0]?.kind === 'header';
  return texts.map((text, position) => {
    const continues = position > 0 && /^[ \t]/.test(text);
    inHeader &&= text !== '';
    if (inHeader) return { text, kind: 'header', continues };
    return known.get(text) ?? { text, kind: 'body' };
  });
}

/** If the command fails, says so above the unfiltered text. */
async function throughCommand(command: string, lines: RenderedLine[], config: Config, signal: AbortSignal) {
  if (lines.every(({ text }) => text === '')) return lines;
  const input = lines.map(({ text }) => `${text}\n`).join('');
  const { output, failure } = await runShell(command, {
    input,
    cwd: config.directory,
    env: config.environment(),
    signal,
  }).catch((error) => ({
    output: Buffer.alloc(0),
    failure: signal.aborted ? `it took more than ${maxSeconds} seconds` : causeOf(error),
  }));
  if (output.length > 0 && !failure) return recognised(splitLines(decodeText(output)), lines);
  const reason = failure ?? 'it printed nothing';
  return [marker(`$display_filter failed, so this is the unfiltered message: ${reason}`, 'error'), ...lines];
}

/**
 * Takes and gives lines that are not yet safe to show. The command sees no verdict, and runs once for each stretch
 * between them, so it cannot move text into a frame.
 */
export async function filtered(lines: RenderedLine[], config: Config): Promise<RenderedLine[]> {
  const command = config.get('display_filter');
  if (!command) return lines;
  const signal = AbortSignal.timeout(maxSeconds * 1000);
  const stretches: RenderedLine[][] = [];
  let start = 0;
  for (let end = 0; end <= lines.length; end++) {
    const line = lines[end];
    if (line && !line.verdict) continue;
    const frames = lines[start]?.frames;
    const output = await throughCommand(command, lines.slice(start, end), config, signal);
    stretches.push(
      output.map((each) => ({ ...each, frames })),
      line ? [line] : [],
    );
    start = end + 1;
  }
  return stretches.flat();
}
