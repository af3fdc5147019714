import Fastly from 'fastly';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { startShop } from './shop.ts';

const PATHS = ['/a', '/b?page=2', '/c?surrogate-key=blog/post:1'];
const service_id = 'any-service';
const receipt = { status: 'ok', id: expect.any(String) };

let shop: Awaited<ReturnType<typeof startShop>>;
let client: InstanceType<typeof Fastly.PurgeApi>;

/** The client passes Fastly's own host with each call, which beats `basePath`. So that argument is dropped. */
class LocalClient extends Fastly.ApiClient {
  buildUrl(path, parameters, unescaped) {
    const url = super.buildUrl(path, parameters, unescaped);
    if (!url.startsWith('http://127.0.0.1:')) throw new Error(`${url} is not on loopback.`);
    return url;
  }
}

async function outcomes() {
  const seen = [];
  for (const path of PATHS) seen.push(await shop.visit(path));
  return seen.join(' ');
}

function post(path, init) {
  return fetch(shop.control + path, { method: 'POST', ...init });
}

beforeAll(async () => {
  shop = await startShop();
  client = new Fastly.PurgeApi(Object.assign(new LocalClient(), { basePath: shop.control }));
  client.apiClient.authenticate('any-token');
});
beforeEach(outcomes);

describe.each([
  ['hard', undefined, 'miss'],
  ['soft', 1, 'stale'],
])("a %s purge with Fastly's client", (_name, fastly_soft_purge, purged) => {
  test('of one key', async () => {
    expect(await client.purgeTag({ service_id, surrogate_key: 'blog/post:1', fastly_soft_purge })).toEqual(
      receipt,
    );
    expect(await outcomes()).toBe(`hit hit ${purged}`);
  });

  test.each([{ surrogate_key: 'a b' }, { purge_response: { surrogate_keys: ['a', 'b'] } }])(
    'of %j',
    async (keys) => {
      const ids = await client.bulkPurgeTag({ service_id, fastly_soft_purge, ...keys });
      expect(ids).toEqual({ a: expect.any(String), b: expect.any(String) });
      expect(await outcomes()).toBe(`${purged} ${purged} hit`);
    },
  );

  test.each([
    ['without a scheme', (url) => url.replace('http://', '')],
    ['with another scheme', (url) => url.replace('http', 'https')],
    ['escaped whole', encodeURIComponent],
  ])('of a URL %s', async (_form, write) => {
    const cached_url = write(shop.url + PATHS[1]);
    expect(await client.purgeSingleUrl({ cached_url, fastly_soft_purge })).toEqual(receipt);
    expect(await outcomes()).toBe(`hit ${purged} hit`);
  });
});

test('a purge of everything is hard, whatever is asked', async () => {
  expect(await client.purgeAll({ service_id })).toEqual({ status: 'ok' });
  expect(await outcomes()).toBe('miss miss miss');
  await post('/service/any/purge_all', { headers: { 'fastly-soft-purge': '1' } });
  expect(await outcomes()).toBe('miss miss miss');
});

test.each([
  ['/service/any/purge', undefined, /no list of keys/],
  ['/service/any/purge', { surrogate_keys: ['a', 7] }, /no list of keys/],
  ['/service/any/purge', { surrogate_keys: Array(257).fill('a') }, /at most 256/],
  ['/purge//a', undefined, /not a URL/],
])('bad input to %s purges nothing (%#)', async (path, body, message) => {
  const response = await post(path, { body: JSON.stringify(body) });
  expect([response.status, (await response.json()).msg]).toEqual([400, expect.stringMatching(message)]);
  expect(await outcomes()).toBe('hit hit hit');
});

describe('the PURGE method', () => {
  const remarks = async () =>
    (await shop.api('trace?type=log')).events.filter(({ message }) => message.includes('nothing was purged'));

  test.each([
    [{}, 'miss'],
    [{ 'fastly-soft-purge': '1' }, 'stale'],
  ])('purges when the app passes it on, with %j', async (headers, outcome) => {
    const before = await remarks();
    expect(await (await fetch(`${shop.url}/a`, { method: 'PURGE', headers })).json()).toEqual(receipt);
    expect(await outcomes()).toBe(`${outcome} hit hit`);
    expect(await remarks()).toEqual(before);
  });

  test('is remarked on when the app answers it itself', async () => {
    expect(await (await fetch(`${shop.url}/own`, { method: 'PURGE' })).text()).toBe('from the app');
    expect(await remarks()).toMatchObject([
      { source: 'localpop', level: 'warn', message: expect.stringContaining('/__localpop/api/purge') },
    ]);
  });
});
