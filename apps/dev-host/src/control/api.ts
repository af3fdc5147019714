import type { Pop } from '@localpop/runtime';
import { Hono } from 'hono';

export const CONTROL_PREFIX: string = '/__localpop';

export function controlApi(pop: Pop): Hono {
  const api = new Hono();
  api.onError((error, context) => context.json({ error: error.message }, 400));
  api.post('/api/clock', async (context) => {
    pop.clock.advance({ seconds: (await context.req.json()).advanceSeconds });
    return context.json({ now: pop.clock.now() });
  });
  api.post('/api/purge', async (context) =>
    context.json({ purged: pop.purge(await context.req.json(), context.req.url) }),
  );
  api.post('/api/settle', async (context) =>
    context.json({ errors: (await pop.background.settle()).map(String) }),
  );
  api.get('/api/trace', (context) => context.json({ events: pop.journal.history('cache') }));
  return api;
}
