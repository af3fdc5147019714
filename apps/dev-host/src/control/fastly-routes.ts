/** The purge routes of Fastly's API. Any service id is taken to mean the one that runs here. */
import { randomUUID } from 'node:crypto';
import type { Pop, PurgeRequest } from '@localpop/runtime';
import { Hono } from 'hono';
import { type ControlContext, type ControlEnv, readObject } from './input.ts';
import { Refusal, refuseBadArguments } from './refusal.ts';

/** Fastly's limit for one request. */
const MAX_KEYS: number = 256;
const KEYS_EXAMPLE: string = '{"surrogate_keys": ["a", "b"]}';

/** Returns an id for the purge. */
function purge(pop: Pop, { req }: ControlContext, target: PurgeRequest): string {
  refuseBadArguments(() => pop.purge({ ...target, soft: req.header('fastly-soft-purge') === '1' }));
  return randomUUID();
}

async function readKeys(context: ControlContext): Promise<string[]> {
  const header = context.req.header('surrogate-key');
  const keys = header?.match(/\S+/g) ?? (await readObject(context, KEYS_EXAMPLE)).surrogate_keys;
  if (!Array.isArray(keys) || keys.length === 0 || !keys.every((key) => key && typeof key === 'string')) {
    throw new Refusal(
      400,
      `The request has no list of keys. Put them in a Surrogate-Key header, with spaces between, or send ${KEYS_EXAMPLE}.`,
    );
  }
  if (keys.length <= MAX_KEYS) return keys;
  throw new Refusal(
    400,
    `Fastly purges at most ${MAX_KEYS} keys at once, not ${keys.length}. Send them in batches.`,
  );
}

/** The URL stands in the path as it is, query included, with or without its scheme. Some clients escape it whole. */
function cachedUrl({ req }: ControlContext): string {
  const written = req.url.replace(/^[^/]*\/\/(?:[^/]*\/){3}/, '');
  const url = /^[^/?]*%2f[^/?]*$/i.test(written) ? (req.param('url') ?? '') : written;
  const absolute = /^https?:\/\//i.test(url) ? url : `http://${url}`;
  if (!url.startsWith('/') && URL.canParse(absolute)) return absolute;
  throw new Refusal(400, `"${url}" is not a URL. Write its host and path, as in purge/www.example.com/page.`);
}

export function fastlyRoutes(pop: Pop): Hono<ControlEnv> {
  return new Hono<ControlEnv>()
    .post('/service/:service/purge/:key{.+}', (context) =>
      context.json({ status: 'ok', id: purge(pop, context, { key: context.req.param('key') }) }),
    )
    .post('/service/:service/purge', async (context) => {
      const keys = new Set(await readKeys(context));
      return context.json(Object.fromEntries([...keys].map((key) => [key, purge(pop, context, { key })])));
    })
    .post('/service/:service/purge_all', (context) => {
      // Fastly has no soft form of this purge.
      pop.purge({ all: true });
      return context.json({ status: 'ok' });
    })
    .post('/purge/:url{.+}', (context) =>
      context.json({ status: 'ok', id: purge(pop, context, { url: cachedUrl(context) }) }),
    );
}
