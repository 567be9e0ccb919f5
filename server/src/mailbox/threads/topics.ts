import type { Regex } from '../../pattern/regex.ts';
import { hashText } from '../../system/checksum.ts';
import { follow, NONE, type Node } from './forest.ts';
import { IdIndex } from './id-index.ts';

/** The topic of a message with no subject. */
export const NO_TOPIC = 0;

/** A subject less its reply prefix. */
export const topicText = (subject: string, replyPrefix: Regex | undefined): string =>
  subject.slice(replyPrefix?.exec(subject)?.end ?? 0);

interface Subjects {
  /** Of the raw header. */
  hashOf(message: Node): number;
  textOf(message: Node): string;
}

/** Each message's topic as a hash, so that mail that comes later can be matched with it without any text. */
export class Topics {
  readonly hashes: Float64Array;
  readonly replies: Uint8Array;

  constructor(hashes: Float64Array, replies: Uint8Array) {
    this.hashes = hashes;
    this.replies = replies;
  }

  /** Message `i` takes the topic of message `sources[i]`, or none. */
  picked(sources: Int32Array): Topics {
    const hashes = new Float64Array(sources.length);
    const replies = new Uint8Array(sources.length);
    for (let message = 0; message < sources.length; message++) {
      const source = follow(sources, message);
      if (source === NONE) continue;
      hashes[message] = this.of(source);
      replies[message] = this.replies[source] ?? 0;
    }
    return new Topics(hashes, replies);
  }

  read(messages: readonly Node[], subjects: Subjects, replyPrefix: Regex | undefined): void {
    // A thread repeats its subject, and decoding and the regex are the costly parts.
    const firstWith = new IdIndex(messages.length);
    for (let at = 0; at < messages.length; at++) {
      const message = messages[at] ?? NONE;
      const hash = subjects.hashOf(message);
      const first = firstWith.get(hash);
      if (first !== NONE) {
        this.hashes[message] = this.of(first);
        this.replies[message] = this.replies[first] ?? 0;
        continue;
      }
      firstWith.set(hash, message);
      const subject = subjects.textOf(message);
      if (!subject) continue;
      const text = topicText(subject, replyPrefix);
      this.hashes[message] = hashText(text);
      this.replies[message] = Number(text.length < subject.length);
    }
  }

  of(message: Node): number {
    return this.hashes[message] ?? NO_TOPIC;
  }

  isReply(message: Node): boolean {
    return this.replies[message] === 1;
  }

  same(a: Node, b: Node): boolean {
    return this.of(a) === this.of(b);
  }

  /** Whether a message starts a thread or changes its subject, given the nearest message above it. */
  changes(message: Node, messageParent: Node): boolean {
    return messageParent === NONE || !this.same(message, messageParent);
  }
}
