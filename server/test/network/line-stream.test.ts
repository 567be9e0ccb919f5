import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Unreachable } from '../../src/network/errors.ts';
import { LineStream } from '../../src/network/line-stream.ts';

function receiving(chunks: (string | Buffer)[], options = {}) {
  const stream = new PassThrough();
  const lines = new LineStream(stream, { host: 'example.org', ...options });
  for (const chunk of chunks) stream.write(chunk);
  return lines;
}

test('any block arrives as it was sent, however it is cut up', async () => {
  const line = fc.string({ unit: fc.constantFrom('.', 'a', ' ', '\xff') });
  const arrives = async (lines: string[], size: number) => {
    const block = Buffer.from(lines.map((each) => `${each}\n`).join(''), 'latin1');
    const wire = new PassThrough();
    const sender = new LineStream(wire.pause(), { host: 'example.org' });
    sender.writeBlock(block);
    sender.writeLine('+OK next');
    wire.removeAllListeners('data');
    const bytes = wire.read();
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
      bytes.subarray(n * size, (n + 1) * size),
    );
    const reader = receiving(chunks);
    expect([await reader.readBlock(), await reader.readLine()]).toEqual([block, '+OK next']);
  };
  await fc.assert(fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 20 }), arrives), { seed: 1 });
});

test('a block that the server cuts short is a failure, not a message', async () => {
  const lines = receiving(['Subject: Half\r\n']);
  lines.stream.end();
  await expect(lines.readBlock()).rejects.toThrow(Unreachable);
});

test('silence, excess and cancelling each close the link', async () => {
  const [silent, wordy, endless] = [{ timeoutSeconds: 0.01 }, { maxLineBytes: 4 }, { maxBlockBytes: 4 }].map(
    (options) => receiving(['no line end'], options),
  );
  const cancelled = receiving([]);
  await expect(silent.readLine()).rejects.toThrow('example.org did not answer');
  await expect(wordy.readLine()).rejects.toThrow('a line of more than 4 bytes');
  await expect(endless.readBlock()).rejects.toThrow('an answer of more than 4 bytes');
  const stop = new AbortController();
  const reading = cancelled.readLine(stop.signal);
  stop.abort(new Error('Enough'));
  await expect(reading).rejects.toThrow('Enough');
  expect([silent, wordy, endless, cancelled].filter(({ stream }) => !stream.destroyed)).toEqual([]);
});

test('a line break cannot smuggle in a second command', () => {
  expect(() => receiving([]).writeLine('USER me\r\nDELE 1')).toThrow('cannot hold a line break');
});
