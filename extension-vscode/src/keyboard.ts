// Who may have the keyboard. VS Code does not say where it is, so this is what the user's actions have revealed.
import { commands } from 'vscode';
import { setContext } from './context.ts';

export class Keyboard {
  /** Since their last input, the user has turned to the palette, or was typing elsewhere when the engine died. */
  yielded = false;
  /** It may be in a side bar or a terminal, which the active tab does not reveal. */
  lost = false;
  /** How many of the engine's questions are on screen. */
  questions = 0;
  private palettes = 0;

  /** Whether a drawing may move it. */
  get free(): boolean {
    return !this.yielded && this.questions === 0;
  }

  paletteOpened(): void {
    this.yielded = true;
    this.palettes++;
  }

  /**
   * Runs `move`, which is told whether it may take the keyboard. News of the palette may cross with a move that closes
   * it, but arrives before that move's answer, so the palette is then opened again.
   */
  async take<Result>(wanted: boolean, move: (focus: boolean) => Promise<Result>): Promise<Result> {
    if (!wanted || !this.free) return move(false);
    const { palettes } = this;
    setContext('arranging', true);
    const result = await move(true);
    if (this.palettes !== palettes) await commands.executeCommand('workbench.action.showCommands');
    return result;
  }
}
