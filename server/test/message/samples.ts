import { renderMessage } from '../../src/message/render/index.ts';
import { Config } from '../../src/muttrc/config.ts';

export const decoding = { assumed: [] };

/** Each character stands for one byte. */
export const bytes = (binary: string) => Buffer.from(binary, 'latin1');

export function part(type: string, body: string, ...headers: string[]) {
  return `${[`Content-Type: ${type}`, ...headers].join('\n')}\n\n${body}`;
}

let boundaries = 0;

export function multipart(subtype: string, ...parts: string[]) {
  const boundary = `b${++boundaries}`;
  const body = parts.map((text) => `--${boundary}\n${text}\n`).join('');
  return part(`multipart/${subtype}; boundary=${boundary}`, `${body}--${boundary}--\n`);
}

/** The lines that the reader sees, with the Content headers weeded. */
export function rendered(message: string, configure?: (config: Config) => void, width = 60) {
  const config = new Config();
  config.ignored = ['content-'];
  configure?.(config);
  return renderMessage(Buffer.from(message), config, { weed: true, width });
}

export async function shown(...input: Parameters<typeof rendered>) {
  return (await rendered(...input)).map(({ text }) => text);
}
