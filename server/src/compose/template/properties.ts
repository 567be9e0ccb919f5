// The values of a template's properties: what the user's `property` lines say, or else the usual ones.
import { PROPERTY_NAME } from '../../muttrc/commands/templates.ts';
import type { PropertyRule } from '../../muttrc/tables.ts';

/** Values are worked out only when asked for, since one may run a signature's command. */
export type Defaults = Record<string, () => string | Promise<string>>;

const TOKEN = new RegExp(String.raw`\$(?:(\$)|(=)|(${PROPERTY_NAME})|\{(${PROPERTY_NAME})\})`, 'g');

export class Properties {
  readonly #rules: PropertyRule[];
  readonly #defaults: Defaults;
  readonly #known = new Map<string, string>();
  /** Within its own rules, a property has its usual value. */
  readonly #underWay = new Set<string>();

  constructor(rules: PropertyRule[], defaults: Defaults) {
    this.#rules = rules;
    this.#defaults = defaults;
  }

  async get(name: string): Promise<string> {
    if (this.#underWay.has(name)) return this.#usual(name);
    const known = this.#known.get(name);
    if (known !== undefined) return known;
    this.#underWay.add(name);
    const rule = await this.#ruleFor(name);
    const value = rule ? (await this.expand(rule.value)).text : await this.#usual(name);
    this.#underWay.delete(name);
    this.#known.set(name, value);
    return value;
  }

  /** Only the user's own text is searched for `$`: a value, which may come from a stranger, goes in as it is. */
  async expand(source: string): Promise<{ text: string; cursor: number | undefined }> {
    let text = '';
    let cursor: number | undefined;
    let from = 0;
    for (const { 0: whole, 1: dollar, 2: mark, 3: bare, 4: braced, index } of source.matchAll(TOKEN)) {
      text += source.slice(from, index);
      from = index + whole.length;
      if (mark) cursor ??= text.length;
      else text += dollar ?? (await this.get(bare ?? braced ?? ''));
    }
    return { text: text + source.slice(from), cursor };
  }

  async #ruleFor(name: string): Promise<PropertyRule | undefined> {
    for (const rule of this.#rules.filter((each) => each.name === name)) {
      let holds = true;
      for (const [other, text] of rule.conditions)
        holds &&= (await this.get(other)).toLowerCase().includes(text.toLowerCase());
      if (holds) return rule;
    }
    return undefined;
  }

  async #usual(name: string): Promise<string> {
    return (Object.hasOwn(this.#defaults, name) ? await this.#defaults[name]?.() : undefined) ?? '';
  }
}
