// mutt's status line and message line, and the unread count.
import type { Notice } from '@lurcher/protocol';
import { StatusBarAlignment, ThemeColor, window } from 'vscode';
import { withoutIcons } from './literal.ts';

export class StatusBar {
  private readonly status = window.createStatusBarItem('status', StatusBarAlignment.Left, -1);
  private readonly notice = window.createStatusBarItem('notice', StatusBarAlignment.Left, -2);
  private line: string | undefined;
  private unread = 0;
  private hasError = false;

  constructor() {
    this.status.name = 'Lurcher';
    this.status.command = 'lurcher.open';
    this.notice.name = 'Lurcher Notices';
  }

  /** `line` is the status line of the view that the user is in, if any. */
  showStatus(unread: number, line: string | undefined): void {
    this.line = line;
    this.unread = unread;
    this.status.tooltip = line ?? `Lurcher: ${unread} unread`;
    this.drawStatus();
    this.status.show();
  }

  /** An error takes the status line's room, or a narrow window would cut it off. */
  private drawStatus(): void {
    this.status.text = `$(mail) ${this.line === undefined || this.hasError ? this.unread : withoutIcons(this.line)}`;
  }

  hideStatus(): void {
    this.status.hide();
  }

  showNotice(notice: Notice | null): void {
    const failed = notice?.level === 'error';
    this.hasError = failed;
    this.drawStatus();
    if (!notice) return this.notice.hide();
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
