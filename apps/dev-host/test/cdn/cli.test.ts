import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  rawRequest,
  runCli,
  startCli,
  startOrigin,
  tempProject,
  writeFiles,
} from '../../../../test/support/index.ts';

/** Numbers its answers by path. The query gives the Cache-Control, and `state.status` the status. */
async function countingOrigin() {
  const counts = new Map();
  const state = { status: 200 };
  const origin = await startOrigin((request, response) => {
    const { pathname, search } = new URL(request.url, 'http://localhost');
    counts.set(pathname, (counts.get(pathname) ?? 0) + 1);
    const control = search ? { 'cache-control': search.slice(1) } : {};
    response.writeHead(state.status, { ...control, 'surrogate-key': pathname });
    response.end(`v${counts.get(pathname)}`);
  });
  return { ...origin, state };
}

describe('a default service', () => {
  let origin;
  let cli;
  beforeAll(async () => {
    origin = await countingOrigin();
    cli = await startCli([
      'cdn',
      '--origin',
      origin.url,
      '--default-ttl',
      '500',
      '--override-host',
      'site.test',
    ]);
  });
  const get = (path, options) => rawRequest(cli.url + path, options);

  test('caches for the fallback TTL, by the clock of the control API, and logs why', async () => {
    expect((await get('/page')).headers['x-cache']).toBe('MISS');
    await cli.api('clock', { advanceSeconds: 400 });
    expect(await get('/page')).toMatchObject({ text: 'v1', headers: { 'x-cache': 'HIT' } });
    await cli.api('clock', { advanceSeconds: 101 });
    expect((await get('/page')).text).toBe('v2');
    expect(origin.requests[0].headers.host).toBe('site.test');
    await cli.waitFor(/GET \/page 200 .*miss.*fallback TTL[\s\S]*GET \/page 200 .*hit/);
  });

  test('shows its entries and decisions', async () => {
    await get('/listed?max-age=60');
    expect((await cli.api('entries')).entries.at(-1)).toMatchObject({
      ttlSource: 'Cache-Control: max-age=60',
    });
    expect((await cli.api('trace')).events.at(-1)).toMatchObject({
      outcome: 'miss',
      stored: 'object',
      tier: 'edge',
    });
  });

  test('serves the inspector, and keeps that from the origin', async () => {
    expect((await get('/__localpop/')).headers['content-type']).toContain('text/html');
    expect(origin.requests.map(({ url }) => url)).not.toContain('/__localpop/');
  });

  test('cuts ranges, answers HEAD and passes a POST', async () => {
    expect(await get('/part', { headers: { range: 'bytes=1-' } })).toMatchObject({ status: 206, text: '1' });
    expect(await get('/part', { method: 'HEAD' })).toMatchObject({
      text: '',
      headers: { 'content-length': '2' },
    });
    expect((await get('/part', { method: 'POST', body: 'data' })).text).toBe('v2');
  });

  test('gives the error page once the origin is gone, and goes on serving hits', async () => {
    await get('/kept');
    origin.close();
    expect(await get('/new')).toMatchObject({ status: 503, text: expect.stringContaining('Error 503') });
    expect((await get('/kept')).text).toBe('v1');
  });
});

describe('with hooks and a shield', () => {
  const hooks = (word) => `
    import type { CdnHooks } from 'localpop/testing';
    import { name } from './name.ts';
    export const healthCheck = { path: '/health', interval: 3600 };
    export const deliver: CdnHooks['deliver'] = ({ req, resp }) => {
      if (req.url === '/throw') throw new Error('boom');
      if (req.url === '/stray') void Promise.reject(new Error('stray'));
      if (req.url === '/timer') setTimeout(() => { throw new Error('late'); });
      if (req.url === '/microtask') queueMicrotask(() => { throw new Error('soon'); });
      resp.http[name] = '${word}';
    };`;
  const dir = tempProject({ 'hooks.ts': hooks('one'), 'name.ts': "export const name: string = 'x-word';" });
  let origin;
  let cli;
  beforeAll(async () => {
    origin = await countingOrigin();
    cli = await startCli(['cdn', '--origin', origin.url, '--hooks', 'hooks.ts', '--shield'], { cwd: dir });
  });
  const get = (path, options) => rawRequest(cli.url + path, options);

  test.each([
    ['/by-key', () => cli.api('purge', { key: '/by-key' })],
    ['/by-url', () => cli.api('purge', { url: `${cli.url}/by-url` })],
    ['/by-method', () => get('/by-method', { method: 'PURGE' })],
  ])('a purge %s reaches both tiers', async (path, purge) => {
    await get(path);
    await purge();
    expect(await get(path)).toMatchObject({
      text: 'v2',
      headers: { 'x-cache': 'MISS, MISS', 'x-word': 'one' },
    });
  });

  test('the log has the shield’s decision beside the edge’s', async () => {
    await get('/logged');
    await cli.waitFor(/\/logged.*at the shield, for request (\d+)[\s\S]*#\1 +GET \/logged 200/);
  });

  test('a hook’s error is shown at its line, and neither a stray rejection nor a timer’s throw ends the server', async () => {
    expect(await get('/throw')).toMatchObject({ status: 500, text: expect.stringContaining('boom') });
    await cli.waitFor(/The deliver hook failed: boom[\s\S]*hooks\.ts:6:/);
    await get('/stray');
    await cli.waitFor(/unhandled rejection.*stray\n.*hooks\.ts:7:/);
    await get('/timer');
    await cli.waitFor(/#\d+ .*late\n.*hooks\.ts:8:/);
    await get('/microtask');
    await cli.waitFor(/error: soon/);
    expect((await get('/alive')).status).toBe(200);
  });

  test('the exported health check follows the clock', async () => {
    const path = '/backup?max-age=1,stale-if-error=99999';
    await get(path);
    origin.state.status = 500;
    await cli.api('clock', { advanceSeconds: 5 * 3600 });
    expect(await get(path)).toMatchObject({ status: 200, text: 'v1' });
    await cli.waitFor(/The origin is now sick/);
    origin.state.status = 200;
    await cli.api('clock', { advanceSeconds: 5 * 3600 });
    expect((await get(path)).text).toBe('v2');
  });

  test('a saved file takes effect, and both caches stay', async () => {
    await get('/before');
    writeFiles(dir, { 'hooks.ts': hooks('two') });
    await cli.waitFor(/Reloaded/);
    expect(await get('/before')).toMatchObject({ text: 'v1', headers: { 'x-word': 'two' } });
    expect(await cli.api('purge', { key: '/before' })).toEqual({ purged: 2 });
  });
});

test('with --json, a hook’s console lines are events like any other', async () => {
  const origin = await countingOrigin();
  const file = join(
    tempProject({ 'hooks.js': "export const recv = ({ req }) => console.log('saw', req.url);" }),
    'hooks.js',
  );
  const cli = await startCli(['cdn', '--origin', origin.url, '--hooks', file, '--json']);
  await rawRequest(`${cli.url}/a`);
  await cli.waitFor(/"type":"request".*\n/);
  const events = cli.stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(events).toContainEqual(expect.objectContaining({ type: 'log', message: 'saw /a', requestId: 1 }));
});

test.each([
  [[], 2, /--origin/],
  [['--origin', 'localhost'], 2, /http:\/\//],
  [['--origin', 'http://127.0.0.1:1', '--override-host', 'a b'], 1, /Host/],
  [['--origin', 'http://127.0.0.1:1', '--hooks', 'missing.ts'], 1, /no hooks file/],
  [['--origin', 'http://127.0.0.1:1', '--hooks', 'typo.js'], 1, /no hook "recieve"/],
])('cdn %j exits with %i', async (args, code, message) => {
  const cwd = tempProject({ 'typo.js': 'export function recieve() {}' });
  const result = await runCli(['cdn', '--addr', '127.0.0.1:0', ...args], { cwd, timeout: 10_000 });
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
});
