// Up and Down at a prompt walk through earlier answers.
import { setContext } from './context.ts';

export class History {
  /** The last is the line that the user was typing. */
  private readonly lines: string[];
  private position: number;

  constructor(earlier: string[] = []) {
    this.lines = [...earlier, ''];
    this.position = earlier.length;
  }

  get isEmpty(): boolean {
    return this.lines.length === 1;
  }

  /** The line to show in place of `text`, which is kept for the way back. */
  step(by: number, text: string): string {
    this.lines[this.position] = text;
    this.position = Math.max(0, Math.min(this.position + by, this.lines.length - 1));
    return this.lines[this.position] ?? text;
  }

  /** A list of candidates needs the arrows too: Up once the user is in it, and Down unless there is a later line. */
  claimArrows(list: 'none' | 'above' | 'inside'): void {
    const wanted = !this.isEmpty && list !== 'inside';
    setContext('recallsOlder', wanted);
    setContext('recallsNewer', wanted && (list === 'none' || this.position < this.lines.length - 1));
  }
}
