// The TextMate grammar of a draft. Its scopes are ones that themes already colour.
const scope = (name: string) => `${name}.mail`;
const rule = (name: string, match: RegExp) => ({ name: scope(name), match: match.source });

const address = rule('string.other.address', /<[^<>\s]+>|(?<![^\s,:])[^\s,<>@"]+@[^\s,<>]+/);

/** A field goes on while its lines begin with a space: RFC 5322, section 2.2.3. */
const field = (names: string, value: object) => ({
  begin: `^(?i:${names}):`,
  beginCaptures: { 0: { name: scope('constant.language.header') } },
  end: '^(?![ \\t])',
  ...value,
});

const headers = {
  begin: '\\A(?=[!-9;-~]+:)',
  end: '^$',
  patterns: [
    field('Subject', { contentName: scope('markup.bold.subject') }),
    field('Attach|Fcc', { contentName: scope('entity.name.function.path') }),
    field('From|To|Cc|Bcc|Reply-To|Mail-Followup-To', { patterns: [address] }),
    field('[!-9;-~]+', {}),
  ],
};

const quoteScopes = ['entity.name.type', 'keyword.control', 'entity.name.function', 'constant.numeric'];

/** Deepest first. Quote marks may have spaces between them. */
const quotes = quoteScopes
  .map((name, depth) => ({ name: scope(`${name}.quote`), match: `^(?:> ?){${depth + 1}}.*` }))
  .reverse();

/** RFC 3676, section 4.3. A quote after it shows that the reply was written above the original. */
const signature = { name: scope('comment.block.signature'), begin: '^-- $', end: '^(?=>)' };

export const mailGrammar = {
  name: 'Mail Draft',
  scopeName: 'text.lurcher-mail',
  patterns: [headers, ...quotes, signature],
};
