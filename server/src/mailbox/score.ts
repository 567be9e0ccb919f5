import { type Pattern, parsePattern } from '../pattern/parse.ts';
import { envelopeMatcher, type MatchContext } from './match.ts';
import type { SlotTest } from './match-envelope.ts';
import type { Slot } from './table.ts';

/** A rule worth this much, up or down, is final even without `=`. */
const FINAL_SCORE = 9999;

/** Scores by the `score` rules. As in mutt, a message keeps its score until the rules change. */
export class Scores {
  private readonly context: MatchContext;
  private readonly known = new Map<Slot, number>();
  private rules: { pattern: Pattern; value: number; final: boolean; test?: SlotTest }[] = [];
  private madeFrom = '';
  private revision = -1;

  constructor(context: MatchContext) {
    this.context = context;
  }

  private activeRules() {
    const { config } = this.context;
    return config.get('score') ? config.scoreRules : [];
  }

  /** Changes whenever the rules do. */
  settings(): string {
    return JSON.stringify(this.activeRules());
  }

  private followConfig() {
    const { revision, dialect } = this.context.config;
    if (revision === this.revision) return;
    this.revision = revision;
    if (this.settings() === this.madeFrom) return;
    this.madeFrom = this.settings();
    this.known.clear();
    // The `score` command has already reported any pattern that does not parse.
    this.rules = this.activeRules().flatMap(({ pattern: text, value, exact }) => {
      const pattern = parsePattern(text, { dialect }).value;
      return pattern ? { pattern, value, final: exact || Math.abs(value) === FINAL_SCORE } : [];
    });
  }

  /** Tests remember what they found in threads, which new mail may change. */
  renewTests(): void {
    for (const rule of this.rules) rule.test = undefined;
  }

  of(slot: Slot): number {
    this.followConfig();
    if (!this.rules.length) return 0;
    const known = this.known.get(slot);
    if (known !== undefined) return known;
    let score = 0;
    for (const rule of this.rules) {
      rule.test ??= envelopeMatcher(rule.pattern, this.context);
      // `~n` in a rule sees the score so far.
      this.known.set(slot, score);
      if (!rule.test(slot)) continue;
      score = rule.final ? rule.value : score + rule.value;
      if (rule.final) break;
    }
    this.known.set(slot, Math.max(0, score));
    return Math.max(0, score);
  }
}
