// The engine's questions, asked at the top of the window. They go in the title, which never renders links.
import type { ChoicePrompt, Prompt, TextPrompt } from '@lurcher/protocol';
import { type CancellationToken, commands, type QuickInput, type QuickPickItem, window } from 'vscode';
import { setContext } from './context.ts';
import { withoutIcons } from './literal.ts';

export type Completer = (text: string) => Promise<string[]>;
type Answer = string | null;

/** The most candidates that are listed. Typing more narrows them. */
const listedCandidates = 200;

function show(
  input: QuickInput,
  message: string,
  token: CancellationToken | undefined,
  listen: (answer: (value: Answer) => void) => void,
): Promise<Answer> {
  return new Promise((resolve) => {
    const answer = (value: Answer) => {
      resolve(value);
      input.dispose();
    };
    input.title = message.trim().replace(/:$/, '');
    input.onDidHide(() => answer(null));
    token?.onCancellationRequested(() => answer(null));
    listen(answer);
    input.show();
  });
}

function askChoice({ message, choices, default: preferred }: ChoicePrompt, token?: CancellationToken) {
  const picker = window.createQuickPick<QuickPickItem & { key: string }>();
  picker.items = choices.map(({ key, label }) => ({ key, label: `${key}\u2003${withoutIcons(label)}` }));
  picker.activeItems = picker.items.filter(({ key }) => key === preferred);
  picker.placeholder = `Press ${new Intl.ListFormat('en', { type: 'disjunction' }).format(choices.map(({ key }) => key))}`;
  return show(picker, message, token, (answer) => {
    picker.onDidAccept(() => answer(picker.selectedItems[0]?.key ?? preferred ?? null));
    picker.onDidChangeValue(([typed]) => {
      if (typed === undefined) return;
      const choice = choices.find(({ key }) => key === typed) ?? choices.find(({ key }) => key === typed.toLowerCase());
      if (choice) answer(choice.key);
      else picker.value = '';
    });
  });
}

function askText({ message, initial }: TextPrompt, token?: CancellationToken) {
  const box = window.createInputBox();
  box.value = initial;
  box.valueSelection = [initial.length, initial.length];
  return show(box, message, token, (answer) => box.onDidAccept(() => answer(box.value)));
}

function commonPrefix([first = '', ...others]: string[]): string {
  let length = 0;
  while (length < first.length && others.every((other) => other[length] === first[length])) length++;
  return first.slice(0, length);
}

/** What Tab does at the open prompt. */
let completeOpenPrompt: (() => Promise<void>) | undefined;

export const registerTabCompletion = () => commands.registerCommand('lurcher.complete', () => completeOpenPrompt?.());

/** The first item stands for the typed text, so Enter never takes a candidate that the user did not move to. */
async function askWithCompletion({ message, initial }: TextPrompt, complete: Completer, token?: CancellationToken) {
  const picker = window.createQuickPick<QuickPickItem & { candidate?: string }>();
  Object.assign(picker, { sortByLabel: false, placeholder: 'Tab completes' });
  const list = (candidates: string[]) => {
    const others = candidates.filter((candidate) => candidate !== picker.value).slice(0, listedCandidates);
    picker.items = [
      { label: withoutIcons(picker.value), description: 'Enter to accept', alwaysShow: true },
      ...others.map((candidate) => ({ label: withoutIcons(candidate), candidate, alwaysShow: true })),
    ];
  };
  const suggest = async () => {
    const text = picker.value;
    const candidates = await complete(text);
    if (picker.value === text) list(candidates);
  };
  const completeThis = async () => {
    const text = picker.value;
    const completed = picker.activeItems[0]?.candidate ?? commonPrefix(await complete(text));
    if (picker.value !== text || completed === '') return;
    picker.value = completed;
    await suggest();
  };
  completeOpenPrompt = completeThis;
  setContext('completing', true);
  const answered = show(picker, message, token, (answer) => {
    picker.onDidChangeValue(suggest);
    picker.onDidAccept(() => answer(picker.selectedItems[0]?.candidate ?? picker.value));
  });
  // Text that is there when a pick list opens is selected, and the next key would replace it.
  if (initial) picker.value = initial;
  void suggest();
  const answer = await answered;
  if (completeOpenPrompt === completeThis) {
    completeOpenPrompt = undefined;
    setContext('completing', false);
  }
  return answer;
}

export function ask(prompt: Prompt, complete: Completer, token?: CancellationToken): Promise<Answer> {
  if (token?.isCancellationRequested) return Promise.resolve(null);
  if (prompt.kind === 'choice') return askChoice(prompt, token);
  return prompt.completes ? askWithCompletion(prompt, complete, token) : askText(prompt, token);
}
