// The pattern modifiers that need the message itself.
import { countAttachments } from '../message/attachment-count.ts';
import { type Decoding, decodingOf, headerText, unfoldedText } from '../message/headers.ts';
import { isAttachedMessage, type Part, parseMessage, partText } from '../message/mime.ts';
import { shownHeaders } from '../message/protection.ts';
import type { Config } from '../muttrc/config.ts';
import type { ModifierName } from '../pattern/catalog.ts';
import type { Term } from '../pattern/syntax.ts';
import { decodeText } from '../text/charset.ts';
import { inRange, textTest } from './match-envelope.ts';

function partsOf(part: Part): Part[] {
  return [part, ...part.children.flatMap(partsOf)];
}

function linesOf(text: string) {
  return text ? text.replace(/\r?\n$/, '').split(/\r?\n/) : [];
}

/** A message as searches see it: decoded under $thorough_search, and otherwise as it is stored. */
export class Content {
  root: Part;
  private readonly decoding: Decoding;
  private readonly thorough: boolean;
  private knownBody?: string[];

  constructor(bytes: Uint8Array, config: Config) {
    this.decoding = decodingOf(config);
    this.thorough = config.get('thorough_search');
    this.root = parseMessage(bytes, this.decoding);
  }

  /** One line for each header, however it was folded. */
  headerLines(part = this.root): string[] {
    const read = this.thorough ? headerText : unfoldedText;
    return shownHeaders(part).map(({ name, raw }) => `${name}: ${read(raw, this.decoding)}`);
  }

  bodyLines(): string[] {
    const { root } = this;
    this.knownBody ??= this.thorough
      ? partsOf(root).flatMap((part) => this.decoded(part))
      : this.stored(root, root.bodyStart);
    return this.knownBody;
  }

  private stored(part: Part, start: number) {
    return linesOf(decodeText(part.source.subarray(start, part.end), undefined, this.decoding.assumed));
  }

  private decoded(part: Part) {
    if (part.unparsed) return this.stored(part, part.unparsed.start);
    if (isAttachedMessage(part)) return part.children.flatMap((message) => this.headerLines(message));
    if (part.children.length > 0 || !/^(?:text|message)\//.test(part.type)) return [];
    const lines = linesOf(partText(part, this.decoding));
    // The sender's program added the first space of a flowed line (RFC 3676, 4.4).
    return part.parameters.format?.toLowerCase() === 'flowed' ? lines.map((line) => line.replace(/^ /, '')) : lines;
  }
}

export type ContentTest = (content: Content) => boolean;
type TestMaker = (term: Term, config: Config) => ContentTest;

const anyOf =
  (textsOf: (content: Content) => string[]): TestMaker =>
  (term, config) => {
    const test = textTest(term, config);
    return (content) => textsOf(content).some(test);
  };

export const contentTests: Partial<Record<ModifierName, TestMaker>> = {
  attachments: (term, config) => (content) => inRange(term, countAttachments(content.root, config)),
  body: anyOf((content) => content.bodyLines()),
  header: anyOf((content) => content.headerLines()),
  message: anyOf((content) => content.headerLines().concat(content.bodyLines())),
  mimeType: anyOf((content) => partsOf(content.root).map((part) => part.type)),
};
