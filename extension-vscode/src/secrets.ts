// The engine's passwords and tokens, in VS Code's secret storage.
import type { SecretParams } from '@lurcher/protocol';
import type { SecretStorage } from 'vscode';

/** VS Code cannot list an extension's secrets, so this one lists the keys of the others. */
const listKey = 'keys.1';
const stored = (key: string) => `secret.1 ${key}`;

export class Secrets {
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly storage: SecretStorage) {}

  serve(params: SecretParams): Promise<string | null> {
    return this.inTurn(async () => {
      const { key } = params;
      if (params.action === 'get') return (await this.storage.get(stored(key))) ?? null;
      const others = (await this.keys()).filter((other) => other !== key);
      // A key is listed for as long as its secret exists, so that none can be left behind.
      if (params.action === 'store') {
        await this.storage.store(listKey, JSON.stringify([...others, key]));
        await this.storage.store(stored(key), params.value);
      } else {
        await this.storage.delete(stored(key));
        await this.storage.store(listKey, JSON.stringify(others));
      }
      return null;
    });
  }

  clear(): Promise<void> {
    return this.inTurn(async () => {
      for (const key of await this.keys()) await this.storage.delete(stored(key));
      await this.storage.delete(listKey);
    });
  }

  private async keys(): Promise<string[]> {
    return JSON.parse((await this.storage.get(listKey)) ?? '[]');
  }

  private inTurn<Result>(act: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(act);
    this.last = result.catch(() => {});
    return result;
  }
}
