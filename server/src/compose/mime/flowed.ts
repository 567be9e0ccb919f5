// Writing format=flowed (RFC 3676). In a draft, a space at the end of a line joins it to the next.

const WIDTH = 72;
/** RFC 3676, 4.2: a line up to this long is left whole. */
const MAX_WIDTH = 78;
const SIGNATURE_SEPARATOR = '-- ';

/** RFC 3676, 4.4. A line of a draft that starts with `>` is a quotation, so it is not stuffed. */
export const stuffed = (text: string): string => text.replace(/(?<=^|\n)(?= |From )/g, ' ');

/** Flowed text as a draft holds it. With DelSp a break may fall inside a word, so such lines are joined. */
export function unstuffed(text: string, deleteSpace: boolean): string {
  const joined = deleteSpace ? text.replace(/(?<!(?:^|\n)>* ?--) \n>* ?/g, '') : text;
  // A stuffed `>` keeps its space, or it would turn into a quotation.
  return joined.replace(/(?<=^|\n) (?!>)/g, '');
}

function splitQuotes(line: string) {
  const [prefix = '', marks = ''] = /^(>+) ?/.exec(line) ?? [];
  return { marks, prefix, content: line.slice(prefix.length) };
}

/** Breaks after spaces. A word is never split, and no piece is left looking like a signature separator. */
function wrapped(content: string, room: number): string[] {
  const pieces: string[] = [];
  let piece = '';
  for (const word of content.split(/(?<= )(?! )/)) {
    if (
      piece.trim() &&
      piece !== SIGNATURE_SEPARATOR &&
      word !== SIGNATURE_SEPARATOR &&
      piece.length + word.length > room
    ) {
      pieces.push(piece);
      piece = '';
    }
    piece += word;
  }
  return [...pieces, piece];
}

function withoutEndSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** Stuffs the text and breaks its long lines softly. */
export function flowed(text: string, deleteSpace: boolean): string {
  const lines = text.split('\n').map(splitQuotes);
  const written = lines.flatMap(({ marks, prefix, content }, n) => {
    if (content === SIGNATURE_SEPARATOR) return prefix + content;
    const next = lines[n + 1];
    // RFC 3676, 4.3 and 4.5: nothing flows into a signature, an empty line or another depth of quotation.
    const mayFlow = next?.marks === marks && next.content !== SIGNATURE_SEPARATOR && /[^ ]/.test(next.content);
    const kept = mayFlow && /[^ ]/.test(content) ? content : withoutEndSpaces(content);
    if (!kept) return marks;
    const pieces =
      prefix.length + kept.length > MAX_WIDTH ? wrapped(kept, Math.max(WIDTH - prefix.length, 20)) : [kept];
    return pieces.map((piece, index) => {
      const needsSpace = marks ? index > 0 || prefix !== marks : /^(?:[ >]|From )/.test(piece);
      return `${marks}${needsSpace ? ' ' : ''}${piece}${deleteSpace && piece.endsWith(' ') ? ' ' : ''}`;
    });
  });
  return written.join('\n');
}
