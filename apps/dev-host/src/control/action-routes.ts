import { defaultCacheKey, type Entry, splitUrl } from '@localpop/core';
import type { Pop, PurgeRequest } from '@localpop/runtime';
import { Hono } from 'hono';
import { type ControlContext, type ControlEnv, chosenStore, readObject } from './input.ts';
import { Refusal, refuseBadArguments } from './refusal.ts';
import { entryById, findEntries } from './scan.ts';
import type { Purged } from './wire.ts';

const CLOCK_EXAMPLE: string = '{"advanceSeconds": 60}';
const SOFT_EXAMPLE: string = '{"soft": true}';

async function advanceClock({ clock }: Pop, context: ControlContext): Promise<Response> {
  const { advanceSeconds: seconds, ...rest } = await readObject(context, CLOCK_EXAMPLE);
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined) {
    throw new Refusal(400, `The clock knows no field "${unknown}". Send, for example, ${CLOCK_EXAMPLE}.`);
  }
  if (typeof seconds !== 'number' || !(seconds >= 0)) {
    throw new Refusal(
      400,
      `advanceSeconds must be a number of 0 or more, as the clock only moves on. Send, for example, ${CLOCK_EXAMPLE}.`,
    );
  }
  refuseBadArguments(() => clock.advance({ seconds }));
  return context.json({ now: clock.now(), offsetSeconds: clock.offset / 1000 });
}

/** The usual reason for a URL purge that reaches nothing: the app fetched that path from another host. */
async function hintAtOtherHost({ store, journal }: Pop, url: string): Promise<string | undefined> {
  const { target } = splitUrl(url);
  const samePath = ({ space, key }: Entry): boolean =>
    space === 'http' && key.endsWith(target) && key.indexOf('/') === key.length - target.length;
  const other = (await findEntries(store, samePath)).at(-1);
  if (!other) return undefined;
  return journal.secrets.redact(
    `Nothing is stored under ${defaultCacheKey(url, [])}. The host is part of the key: purge http://${other.key} for the entry with that path.`,
  );
}

async function purge(pop: Pop, context: ControlContext): Promise<Purged> {
  const request = (await readObject(context, '{"key": "products"}')) as PurgeRequest;
  const { origin } = new URL(context.req.url);
  const purged = refuseBadArguments(() => pop.purge(request, origin));
  if (purged > 0 || !('url' in request)) return { purged };
  return { purged, hint: await hintAtOtherHost(pop, new URL(request.url, origin).href) };
}

async function purgeById(pop: Pop, context: ControlContext, id: string): Promise<Purged> {
  const { soft = false, ...rest } = await readObject(context, SOFT_EXAMPLE);
  if (typeof soft !== 'boolean' || Object.keys(rest).length > 0) {
    throw new Refusal(400, `The purge of an entry has one option. Send {} or ${SOFT_EXAMPLE}.`);
  }
  const store = chosenStore(pop, context);
  const { space, key, response } = await entryById(store, id);
  const count = store.purgeKey(space, key, soft);
  pop.journal.record({
    type: 'purge',
    by: response ? 'url' : 'key',
    target: response?.url ?? key,
    soft,
    count,
  });
  return { purged: count };
}

async function settle({ background, journal }: Pop, context: ControlContext): Promise<Response> {
  await readObject(context, '{}');
  const errors = (await background.settle()).map(String);
  return context.json({ errors: journal.secrets.redact(errors) });
}

/** The routes that act on the POP: its clock, purges and background work. */
export function actionRoutes(pop: Pop): Hono<ControlEnv> {
  return new Hono<ControlEnv>()
    .post('/api/clock', (context) => advanceClock(pop, context))
    .post('/api/purge', async (context) => context.json(await purge(pop, context)))
    .post('/api/entries/:id/purge', async (context) =>
      context.json(await purgeById(pop, context, context.req.param('id'))),
    )
    .post('/api/settle', (context) => settle(pop, context));
}
