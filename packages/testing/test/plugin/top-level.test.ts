import { enforceExplicitBackends } from 'fastly:backend';
import { Logger } from 'fastly:logger';
import { expect, test } from 'vitest';
import { openPop, textOf } from '../kit/support.ts';

enforceExplicitBackends('origin');
const logger = new Logger('audit');

addEventListener('fetch', () => logger.log('first'));
addEventListener('fetch', (event) => event.respondWith(fetch('https://elsewhere.invalid/')));
addEventListener('fetch', () => logger.log('too late'));

test('what top-level code has set holds in each request, and listeners run until one responds', async () => {
  const pop = await openPop({ backends: { origin: () => new Response('the default backend') } });
  expect(await textOf(pop, '/')).toBe('the default backend');
  expect(await (await pop.run(() => fetch('https://other.invalid/'))).text()).toBe('the default backend');
  expect(pop.logs).toMatchObject([{ endpoint: 'audit', message: 'first' }]);
});
