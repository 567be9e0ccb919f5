// The settings that choose the user's muttrc. A workspace cannot set them.
import type { OpenParams } from '@lurcher/protocol';
import { workspace } from 'vscode';

export function chosenConfiguration(): Pick<OpenParams, 'config' | 'dialect'> {
  const settings = workspace.getConfiguration('lurcher');
  const dialect = settings.get<OpenParams['dialect'] | 'auto'>('dialect', 'auto');
  return { config: settings.get('config', '') || undefined, dialect: dialect === 'auto' ? undefined : dialect };
}
