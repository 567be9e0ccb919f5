// Where views go among the editor's groups and tabs.
import { viewScheme } from '@lurcher/protocol';
import { commands, type Tab, TabInputText, type Uri, type ViewColumn, window, workspace } from 'vscode';
import type { View } from './view.ts';

/** How to make room for the pager: when the index has the window to itself, and when it has not. */
const splits = {
  below: { layout: { orientation: 1, groups: [{ size: 0.36 }, { size: 0.64 }] }, command: 'newGroupBelow' },
  beside: { layout: { orientation: 0, groups: [{ size: 0.5 }, { size: 0.5 }] }, command: 'newGroupRight' },
  over: undefined,
};

export function viewTabs(): { tab: Tab; uri: Uri }[] {
  return window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .flatMap((tab) =>
      tab.input instanceof TabInputText && tab.input.uri.scheme === viewScheme ? { tab, uri: tab.input.uri } : [],
    );
}

/** A view that the user has split has several tabs. The one in the active group counts first. */
export function tabOf(view: View): Tab | undefined {
  const tabs = viewTabs().filter(({ uri }) => uri.path === view.uri.path);
  return (tabs.find(({ tab }) => tab.group.isActive) ?? tabs[0])?.tab;
}

/** Unlike `showTextDocument`, `vscode.open` can label the tab. */
export async function showTab(view: View, viewColumn: ViewColumn, focus: boolean): Promise<void> {
  const { title } = view.state;
  await commands.executeCommand('vscode.open', view.uri, { viewColumn, preserveFocus: !focus, preview: false }, title);
  view.label = title;
}

/** Makes a group for the reading pane, next to the group of `main`. */
export async function readingColumn(main: View, mainColumn: ViewColumn): Promise<ViewColumn> {
  const split = splits[workspace.getConfiguration('lurcher').get<keyof typeof splits>('pagerPosition', 'below')];
  if (!split) return mainColumn;
  if (window.tabGroups.all.length === 1) {
    await commands.executeCommand('vscode.setEditorLayout', split.layout);
    return mainColumn + 1;
  }
  await showTab(main, mainColumn, true);
  await commands.executeCommand(`workbench.action.${split.command}`);
  return window.tabGroups.activeTabGroup.viewColumn;
}

/** A group that would be left empty goes too, whatever `workbench.editor.closeEmptyGroups` says. */
export async function closeTabs(tabs: Tab[]): Promise<void> {
  const emptied = window.tabGroups.all.filter(
    (group) => group.tabs.length > 0 && group.tabs.every((tab) => tabs.includes(tab)),
  );
  const others = tabs.filter(({ group }) => !emptied.includes(group));
  if (others.length > 0) await window.tabGroups.close(others, true);
  if (emptied.length > 0) await window.tabGroups.close(emptied, true);
}
