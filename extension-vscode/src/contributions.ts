// The parts of the manifest that are worked out when the extension is packaged.
import { keybindings } from './keybindings.ts';
import { type Colour, indicator, newMail, styles } from './styles.ts';

function colour(id: string, of: string, value: Colour) {
  const { dark, light } = typeof value === 'string' ? { dark: value, light: value } : value;
  return {
    id: `lurcher.${id}`,
    description: `Colour of ${of}.`,
    defaults: { dark, light, highContrast: dark, highContrastLight: light },
  };
}

const colors = [
  ...Object.entries(styles).flatMap(([name, style]) => [
    ...(style.colour ? [colour(name, style.of, style.colour)] : []),
    ...(style.background ? [colour(`${name}Background`, `the background of ${style.of}`, style.background)] : []),
  ]),
  colour('newMail', newMail.of, newMail.colour),
  colour('indicatorBackground', indicator.background.of, indicator.background.colour),
  colour('indicatorBorder', indicator.border.of, indicator.border.colour),
];

/** Mail is not code. Sticky scroll, surrounding lines and smooth scrolling would also spoil exact paging. */
const withoutCodeChrome = {
  'editor.lineNumbers': 'off',
  'editor.glyphMargin': false,
  'editor.minimap.enabled': false,
  'editor.rulers': [],
  'editor.wordWrap': 'off',
  'editor.renderWhitespace': 'none',
  'editor.renderLineHighlight': 'none',
  'editor.guides.indentation': false,
  'editor.guides.bracketPairs': false,
  'editor.bracketPairColorization.enabled': false,
  'editor.matchBrackets': 'never',
  'editor.occurrencesHighlight': 'off',
  'editor.selectionHighlight': false,
  'editor.unicodeHighlight.ambiguousCharacters': false,
  'editor.unicodeHighlight.invisibleCharacters': false,
  'editor.unicodeHighlight.nonBasicASCII': false,
  'editor.colorDecorators': false,
  'editor.codeLens': false,
  'editor.lightbulb.enabled': 'off',
  'editor.fontLigatures': false,
  'editor.stickyScroll.enabled': false,
  'editor.cursorSurroundingLines': 0,
  'editor.smoothScrolling': false,
  'editor.scrollBeyondLastLine': false,
  'editor.cursorBlinking': 'solid',
  'editor.cursorStyle': 'line-thin',
  'editor.hideCursorInOverviewRuler': true,
  'editor.overviewRulerBorder': false,
};

const configurationDefaults = {
  '[lurcher-list]': { ...withoutCodeChrome, 'editor.folding': false, 'editor.links': false },
  '[lurcher-text]': withoutCodeChrome,
  // Trailing space means something in mail: a signature's dashes, and flowed lines.
  '[lurcher-source]': {
    'files.trimTrailingWhitespace': false,
    'files.trimFinalNewlines': false,
    'editor.trimAutoWhitespace': false,
  },
  // Patterns, formats and the commands of hooks are all written inside quotes.
  '[muttrc]': { 'editor.quickSuggestions': { other: 'on', strings: 'on' }, 'editor.wordBasedSuggestions': 'off' },
};

export const contributions = { keybindings, colors, configurationDefaults };
