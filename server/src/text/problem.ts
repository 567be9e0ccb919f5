/** UTF-16 offsets into the text that was parsed; `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

/** What a parser found wrong. Parsers return these beside their result, and never throw for bad input. */
export interface Problem extends Range {
  /** A stable id, such as `bad-regex`. */
  rule: string;
  /** The cause and, where there is one, the way out. Lower case first, no full stop. */
  message: string;
}

export interface Parsed<T> {
  value: T;
  problems: Problem[];
}
