import type { BodyReader } from '../body/reader.ts';
import { CacheStore } from '../store/store.ts';
import { CoreCache } from './core-cache.ts';
import { simplePurgeKey, simpleSurrogateKeys } from './keys.ts';
import type { InsertOptions } from './options.ts';

export interface SimpleValue {
  value: string | Uint8Array | BodyReader;
  /** Seconds. */
  ttl: number;
}

/** Fastly's simple cache as a library. It shares its keys with a `CoreCache` on the same store. */
export class SimpleCache {
  readonly #core: CoreCache;

  constructor(store: CacheStore = new CacheStore()) {
    this.#core = new CoreCache(store);
  }

  get(key: string): BodyReader | undefined {
    return this.#core.lookup(key)?.body();
  }

  set(key: string, { value, ttl }: SimpleValue): void {
    const writer = this.#core.insert(key, optionsFor(key, ttl));
    writer.append(value);
    writer.close();
  }

  /** Of concurrent callers one runs `produce`. If that fails, it rejects and the next one runs its own. */
  getOrSet(key: string, produce: () => SimpleValue | Promise<SimpleValue>): Promise<BodyReader> {
    return this.#core.withTransaction(key, async (transaction) => {
      if (transaction.found) return transaction.found.body();
      const { value, ttl } = await produce();
      const [writer, item] = transaction.insertAndStreamBack(optionsFor(key, ttl));
      writer.append(value);
      writer.close();
      return item.body();
    });
  }

  purge(key: string): void {
    this.#core.purgeSurrogateKey(simplePurgeKey(key));
  }
}

function optionsFor(key: string, ttl: number): InsertOptions {
  if (!Number.isFinite(ttl) || ttl < 0)
    throw new RangeError(`ttl must be a number of seconds, 0 or more, not ${ttl}.`);
  return { maxAge: Math.trunc(ttl) * 1000, surrogateKeys: simpleSurrogateKeys(key, '') };
}
