import { type CacheStore, defaultCacheKey, type HeaderList, type Journal } from '@localpop/core';

export type PurgeRequest = ({ key: string } | { url: string } | { all: true }) & { soft?: boolean };

const USAGE: string =
  'A purge takes exactly one of { key: "surrogate-key" }, { url: "http://host/path" } and { all: true }, and optionally soft: true.';

interface Purgeable {
  store: CacheStore;
  journal: Journal;
}

/** Purges every variant that `fetch` stored under a URL's default key. Returns how many entries it reached. */
export function purgeUrl(
  { store, journal }: Purgeable,
  url: string,
  headers: HeaderList,
  soft: boolean,
): number {
  const count = store.purgeKey('http', defaultCacheKey(url, headers), soft);
  journal.record({ type: 'purge', by: 'url', target: url, soft, count });
  return count;
}

/** Checks a request from outside and carries it out. A relative URL resolves against `base`. */
export function purge(pop: Purgeable, request: PurgeRequest, base?: string): number {
  const { key, url, all, soft = false, ...rest } = (request ?? {}) as Record<string, unknown>;
  const targets = [key, url, all].filter((target) => target !== undefined);
  if (targets.length !== 1 || typeof soft !== 'boolean' || Object.keys(rest).length > 0)
    throw new TypeError(USAGE);
  if (typeof url === 'string' && /^(https?:\/\/|\/)/i.test(url) && URL.canParse(url, base)) {
    return purgeUrl(pop, new URL(url, base).href, [], soft);
  }
  if (typeof key === 'string' && key !== '') {
    const count = pop.store.purgeSurrogateKey(key, soft);
    pop.journal.record({ type: 'purge', by: 'key', target: key, soft, count });
    return count;
  }
  if (all !== true) throw new TypeError(USAGE);
  const count = pop.store.purgeAll(soft);
  pop.journal.record({ type: 'purge', by: 'all', target: undefined, soft, count });
  return count;
}
