import { createPop } from 'localpop/testing';
import { expect, test } from 'vitest';
import { origin } from '../origin/app.ts';

test('the bundled app works as Fastly would run it', async () => {
  await using pop = await createPop({ dir: '.', profile: 'platform', strict: true, backends: { origin } });

  for (const path of ['/', '/logo.svg', '/products/1', '/stock']) {
    expect((await pop.fetch(path)).status).toBe(200);
    expect(await pop.fetch(path)).toBeCacheHit();
  }
  expect(pop.notes).toEqual([]);
});
