// Text from mail must never become one of VS Code's icons or, worse, a `command:` link.

/** For the status bar and pick lists, where `$(name)` draws an icon. */
export const withoutIcons = (text: string): string => text.replace(/\$\([\w~-]+\)/g, '\\$&');

/** For notifications, where `[label](target)` makes a link. */
export const withoutLinks = (text: string): string => text.replaceAll('](', '] (');
