// The socket that imapflow sees. The link beneath it can be swapped for its TLS form, and signs of life are noted.
import { Duplex } from 'node:stream';
import type { Link } from '../../../network/connect.ts';

/** A large message goes out in pieces, so that a slow upload can be told from a dead link. */
const PIECE_BYTES = 65_536;

export class Wire extends Duplex {
  /** Grows with every sign of life. */
  pulse = 0;
  /** When the server last sent anything, by the wall clock, which also runs while the machine sleeps. */
  lastHeard = Date.now();
  #link: Link;

  constructor(link: Link) {
    super({ allowHalfOpen: false });
    this.#link = link;
    this.attach(link);
  }

  get link(): Link {
    return this.#link;
  }

  readonly #onData = (chunk: Buffer): void => {
    this.pulse++;
    this.lastHeard = Date.now();
    if (!this.push(chunk)) this.#link.pause();
  };

  /** What was read is still delivered, such as a BYE that gives the reason. */
  readonly #onClose = (): void => {
    if (this.#link.errored) this.destroy(this.#link.errored);
    else this.push(null);
  };

  attach(link: Link): void {
    this.#link = link;
    if (this.destroyed) link.destroy();
    else if (link.destroyed) setImmediate(this.#onClose);
    else link.on('data', this.#onData).on('close', this.#onClose).resume();
  }

  detach(): Link {
    return this.#link.off('data', this.#onData).off('close', this.#onClose).pause();
  }

  /** imapflow's own timeout is left unarmed: it cannot tell a slow command from a quick one. */
  setTimeout(): this {
    return this;
  }

  override _read(): void {
    if (this.#link.listenerCount('data', this.#onData) > 0) this.#link.resume();
  }

  override _write(chunk: Buffer, encoding: BufferEncoding, done: (error?: Error | null) => void): void {
    this.#link.write(chunk.subarray(0, PIECE_BYTES), (error) => {
      if (error || chunk.length <= PIECE_BYTES) return done(error);
      this.pulse++;
      this._write(chunk.subarray(PIECE_BYTES), encoding, done);
    });
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#link.destroy();
    done(error);
  }
}
