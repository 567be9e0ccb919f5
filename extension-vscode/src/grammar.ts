// The TextMate grammar of a muttrc. It colours what one line can tell; the engine's semantic tokens refine that.
import { type CommandName, commandSpellings, findCommand } from '../../server/src/muttrc/catalog/commands.ts';

const scope = (name: string) => `${name}.muttrc`;
const rule = (name: string, match: RegExp) => ({ name: scope(name), match: match.source });

/** It consumes the line break, so a rule that ends before one carries on into the next line. */
const continuation = rule('constant.character.escape.continuation', /\\\n/);
const escape = rule('constant.character.escape', /\\(?:[cC].|[0-7]{3}|.)/);
const variable = rule('variable.other.expansion', /\$(?:\{[^}\s]*\}|[A-Za-z_]\w*)/);
const keyOrFunction = rule('entity.name.function', /<[A-Za-z][\w-]*>/);
const number = rule('constant.numeric', /(?<=[\s=])-?\d+(?=[\s;#])/);
const comment = { name: scope('comment.line.number-sign'), begin: '#', end: '(?=\\n)', patterns: [continuation] };

/** A quote that is left open ends with its line. */
function quoted(name: string, quote: string, patterns: object[]) {
  return { name: scope(name), begin: quote, end: `${quote}|(?=\\n)`, patterns: [continuation, ...patterns] };
}

const backticks = quoted('string.interpolated', '`', [escape]);
const expansions = [continuation, escape, variable, backticks];
const doubleQuoted = quoted('string.quoted.double', '"', [escape, variable, backticks, keyOrFunction]);
const words = [comment, ...expansions, doubleQuoted, quoted('string.quoted.single', "'", [keyOrFunction])];

/** The value is a rule of its own, so that a bare word in it is not taken for the next variable. */
const assignment = {
  begin: /([+-]?=)[ \t]*/.source,
  beginCaptures: { 1: { name: scope('keyword.operator.assignment') } },
  end: /(?=[\s;#])/.source,
  patterns: [...words, number, rule('constant.language', /(?<=[\s=])(?:ask-)?(?:yes|no)(?=[\s;#])/)],
};

/** A command and its arguments. With no `names`, any command. */
function statement(patterns: object[], names?: CommandName[]) {
  const spellings = commandSpellings().filter(
    (spelling) => !names || names.some((name) => name === findCommand(spelling)?.name),
  );
  return {
    begin: `(?:^|(?<=;))[ \\t]*(${spellings.join('|')})(?![\\w-])`,
    beginCaptures: { 1: { name: scope('keyword.control') } },
    end: '(?=[;\\n])',
    patterns,
  };
}

export const grammar = {
  name: 'muttrc',
  scopeName: 'source.muttrc',
  patterns: [
    statement([...words, assignment, rule('variable.other.setting', /\w+/)], ['set', 'unset', 'reset', 'toggle']),
    // These take the rest of the line as it stands, where an apostrophe opens no quote.
    statement([comment, ...expansions], ['alias', 'my_hdr']),
    statement([...words, keyOrFunction, number]),
    ...words,
  ],
};
