import type { Regex } from '../../pattern/regex.ts';
import { follow, NONE, type Node } from './forest.ts';

/** Subjects less their reply prefix. Equal ones share a number; a message with no subject has `NONE`. */
export class Topics {
  readonly texts: string[] = [];
  readonly of: Int32Array;
  private readonly replies: Uint8Array;

  constructor(count: number, subjectOf: (node: Node) => string, replyPrefix: Regex | undefined) {
    this.of = new Int32Array(count);
    this.replies = new Uint8Array(count);
    const numbers = new Map<string, number>();
    // Twice the topic, plus 1 for a reply. A thread repeats its subject, and the regex is the costly part.
    const bySubject = new Map<string, number>([['', 2 * NONE]]);
    for (let node = 0; node < count; node++) {
      const subject = subjectOf(node);
      let code = bySubject.get(subject);
      if (code === undefined) {
        const prefixEnd = replyPrefix?.exec(subject)?.end ?? 0;
        const text = subject.slice(prefixEnd);
        const topic = numbers.get(text) ?? this.texts.push(text) - 1;
        numbers.set(text, topic);
        code = 2 * topic + Math.sign(prefixEnd);
        bySubject.set(subject, code);
      }
      this.of[node] = code >> 1;
      this.replies[node] = code & 1;
    }
  }

  isReply(message: Node): boolean {
    return this.replies[message] === 1;
  }

  same(a: Node, b: Node): boolean {
    return follow(this.of, a) === follow(this.of, b);
  }

  /** Marks each message that starts a thread or changes its subject, given the nearest message above each. */
  changes(messageParents: Int32Array): Uint8Array {
    const changes = new Uint8Array(this.of.length);
    for (let message = 0; message < changes.length; message++) {
      const parent = follow(messageParents, message);
      changes[message] = Number(parent === NONE || !this.same(message, parent));
    }
    return changes;
  }
}
