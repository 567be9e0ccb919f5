// mutt's status line and message line, and the unread count.
import type { Notice } from '@lurcher/protocol';
import { StatusBarAlignment, ThemeColor, window } from 'vscode';
import { withoutIcons } from './literal.ts';

export class StatusBar {
  private readonly status = window.createStatusBarItem('status', StatusBarAlignment.Left, -1);
  private readonly notice = window.createStatusBarItem('notice', StatusBarAlignment.Left, -2);

  constructor() {
    this.status.name = 'Lurcher';
    this.status.command = 'lurcher.open';
    this.notice.name = 'Lurcher Notices';
  }

  /** `line` is the status line of the view that the user is in, if any. */
  showStatus(unread: number, line: string | undefined): void {
    this.status.text = `$(mail) ${line === undefined ? unread : withoutIcons(line)}`;
    this.status.tooltip = line ?? `Lurcher: ${unread} unread`;
    this.status.show();
  }

  hideStatus(): void {
    this.status.hide();
  }

  showNotice(notice: Notice | null): void {
    if (!notice) return this.notice.hide();
    const failed = notice.level === 'error';
    this.notice.text = `$(${failed ? 'error' : 'info'}) ${withoutIcons(notice.text)}`;
    this.notice.tooltip = notice.text;
    this.notice.backgroundColor = failed ? new ThemeColor('statusBarItem.errorBackground') : undefined;
    this.notice.show();
  }

  dispose(): void {
    this.status.dispose();
    this.notice.dispose();
  }
}
