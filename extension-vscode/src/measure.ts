// How many character cells an editor has room for. VS Code has no call for this, so it is worked out.
import { commands, type TextEditor, window, workspace } from 'vscode';

export interface Size {
  columns: number;
  height: number;
}

interface Layout {
  size?: number;
  groups?: Layout[];
}

const sideBySide = 0;
/** Common monospaced fonts are at most this wide for their size. */
const cellAspect = 0.61;
/** The folding margin and the scroll bar. */
const marginPixels = 48;
const minimumColumns = 24;

export const firstVisibleLine = (editor: TextEditor): number => editor.visibleRanges[0]?.start.line ?? 0;

/** In the order of view columns. A layout gives sizes along its own direction only, and each level turns. */
function groupWidths({ groups }: Layout, horizontal: boolean, width: number | undefined): (number | undefined)[] {
  if (!groups?.length) return [width];
  return groups.flatMap((group) => groupWidths(group, !horizontal, horizontal ? group.size : width));
}

export class Ruler {
  /** The width of the whole editor area when it was last known. Groups that are only stacked do not reveal it. */
  private fullWidth: number | undefined;
  private widths: (number | undefined)[] = [];

  async survey(): Promise<void> {
    const layout = await commands.executeCommand<Layout & { orientation: number }>('vscode.getEditorLayout');
    const horizontal = layout.orientation === sideBySide;
    if (!horizontal && layout.groups?.length === 1 && window.tabGroups.all.length === 1) {
      // A lone group looks the same either way, and this way it tells its width.
      await commands.executeCommand('vscode.setEditorLayout', { orientation: sideBySide, groups: [{}] });
      return;
    }
    if (horizontal) this.fullWidth = layout.groups?.reduce((sum, { size = 0 }) => sum + size, 0);
    this.widths = groupWidths(layout, horizontal, this.fullWidth);
  }

  /** The size of the active group, for a view that has no editor yet. */
  guess(): Size {
    return { columns: this.columns(window.tabGroups.activeTabGroup.viewColumn) ?? 100, height: 30 };
  }

  measure(editor: TextEditor, before = this.guess()): Size {
    const lines = editor.visibleRanges.reduce((sum, { start, end }) => sum + end.line - start.line + 1, 0);
    // A text that fits shows only that the editor is at least that tall.
    const fits =
      firstVisibleLine(editor) === 0 && editor.visibleRanges.at(-1)?.end.line === editor.document.lineCount - 1;
    return {
      columns: this.columns(editor.viewColumn) ?? before.columns,
      height: fits || lines === 0 ? Math.max(lines, before.height) : lines,
    };
  }

  private columns(viewColumn: number | undefined): number | undefined {
    const width = viewColumn && this.widths[viewColumn - 1];
    if (!width) return undefined;
    const fontSize = workspace.getConfiguration('editor', { languageId: 'lurcher-list' }).get('fontSize', 14);
    return Math.max(minimumColumns, Math.floor((width - marginPixels) / (fontSize * cellAspect)));
  }
}
