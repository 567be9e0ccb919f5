// What a user sees and does in the VS Code window that vscode.js opens.
import { basename } from 'node:path';

const PALETTE_WAIT_MS = 15_000;
const PALETTE_ATTEMPTS = 4;

export class Workbench {
  constructor(page) {
    this.page = page;
  }

  /** Runs a command from the palette. */
  run(title) {
    return this.#pick(`>${title}`, title);
  }

  /** A view that is still being drawn may take the keyboard, which closes the palette. A user opens it again. */
  async #pick(text, choice) {
    const input = this.page.locator('.quick-input-box input');
    const row = this.page.locator('.quick-input-list .monaco-list-row', { hasText: choice }).first();
    for (let attempt = 1; ; attempt++) {
      try {
        await this.page.keyboard.press('F1');
        await input.fill(text, { timeout: PALETTE_WAIT_MS });
        return await row.click({ timeout: PALETTE_WAIT_MS });
      } catch (error) {
        if (attempt === PALETTE_ATTEMPTS) throw error;
      }
    }
  }

  async openFile(path) {
    const name = basename(path);
    await this.#pick(path, name);
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** The lines on screen of the file that has the keyboard. */
  fileLines() {
    return this.page
      .locator('.monaco-editor.focused .view-line')
      .evaluateAll((lines) =>
        lines.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent.replaceAll('\u00a0', ' ')),
      );
  }

  async language() {
    return (await this.page.locator('[id="status.editor.mode"]').innerText()).trim();
  }

  /** Waits for a prompt to take the keyboard. */
  async prompt(title) {
    await this.page.locator('.quick-input-title', { hasText: title }).waitFor();
    await this.page.locator('.quick-input-box input:focus').waitFor();
  }

  /** Presses keys in Playwright's spelling, without waiting for what they do. */
  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** The lines on screen in the editor of one of mutt's menus, top first, and the one under the indicator. */
  screen(menu) {
    return this.page.evaluate((name) => {
      const editor = document.querySelector(`.monaco-editor[data-uri^="lurcher:"][data-uri$="/${name}"]`);
      if (!editor) return { lines: [] };
      const topOf = (element) => Math.round(element.getBoundingClientRect().top);
      const textOf = (element) => element?.textContent.replaceAll('\u00a0', ' ');
      const lines = [...editor.querySelectorAll('.view-line')].sort((a, b) => topOf(a) - topOf(b));
      const indicator = editor.querySelector('.view-overlays [class*="TextEditorDecorationType"]');
      return {
        lines: lines.map(textOf),
        selected: textOf(indicator && lines.find((line) => topOf(line) === topOf(indicator))),
      };
    }, menu);
  }

  async text(menu) {
    return (await this.screen(menu)).lines.join('\n');
  }

  /** The menu of the view that has the keyboard. */
  focused() {
    return this.page.evaluate(() => document.activeElement?.closest('.monaco-editor')?.dataset.uri?.split('/').at(-1));
  }

  tabs() {
    return this.page.locator('.tabs-container .tab .label-name').allTextContents();
  }

  statusBar() {
    return this.page.locator('.statusbar').innerText();
  }
}
