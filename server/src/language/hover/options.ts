/** What the small words between a command's arguments do. */
export const optionMeanings: Record<string, string> = {
  '!': 'Apply the hook when the match fails.',
  '+=': 'Add to a number, a list or the end of a string.',
  '-=': 'Subtract from a number, or remove from a list.',
  '-addr': 'What follows are addresses.',
  '-group': 'Also put these in the named address group, which a pattern such as `%f NAME` can test.',
  '-label': 'Show the next mailbox under this name.',
  '-nolabel': "Remove the next mailbox's label.",
  '-nonotify': 'Do not announce new mail in the next mailbox.',
  '-nopoll': 'Do not check the next mailbox for new mail.',
  '-noregex': 'Take the mailbox as a plain name, and not as a regex.',
  '-notify': 'Announce new mail in the next mailbox.',
  '-poll': 'Check the next mailbox for new mail.',
  '-rx': 'What follows are regexes.',
};

/** What may stand before a variable's name in `set`. */
export const prefixMeanings: Record<string, string> = {
  no: 'turns it off',
  inv: 'flips it',
  '&': 'gives it its default again',
  '?': 'shows its value',
};
