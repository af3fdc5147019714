import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT, startOrigin, tempProject } from '../../../../test/support/index.ts';
import { PROXY_SOURCE } from './support.ts';

/** Resolves only if the process exits by itself. */
async function runScript(source) {
  const args = ['--expose-gc', '--input-type=module', '--eval', source];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, {
    cwd: ROOT,
    timeout: 25_000,
  });
  return (stdout + stderr).trim().split('\n');
}

test('localpop/sdk has a POP of its own, and a script ends once its refresh has', async () => {
  const origin = await startOrigin((_, response) =>
    response.setHeader('cache-control', 'max-age=0, stale-while-revalidate=60').end('hi'),
  );
  const lines = await runScript(`
    import { Backend, CacheOverride, fetch, SimpleCache } from 'localpop/sdk';
    const cacheOverride = new CacheOverride({ afterSend: () => console.log('afterSend') });
    console.log(await (await fetch('${origin.url}', { cacheOverride })).text());
    const backend = new Backend({ name: 'mine', target: '${new URL(origin.url).host}', useSSL: false });
    SimpleCache.set('key', 'value', 60);
    console.log(await (await fetch('${origin.url}/b', { backend })).text(), await SimpleCache.get('key').text());
    console.log('stale', (await fetch('${origin.url}', { cacheOverride })).stale);`);
  expect(lines).toEqual(['afterSend', 'hi', 'hi value', 'stale true', 'afterSend']);
});

test('a script lets go of a body that it has dropped, and keeps one that it holds', async () => {
  let dropped = false;
  const origin = await startOrigin((request, response) => {
    if (request.url === '/endless')
      response
        .on('close', () => {
          dropped = true;
        })
        .write('a');
    else response.end(request.url === '/dropped' ? String(dropped) : 'kept');
  });
  const lines = await runScript(`
    import { fetch } from 'localpop/sdk';
    const get = (path) => fetch('${origin.url}' + path, { cacheOverride: 'pass' });
    const stream = await get('/kept').then((response) => response.body);
    await get('/endless').then(() => {});
    do gc(); while ((await (await get('/dropped')).text()) !== 'true');
    console.log(await new Response(stream).text());`);
  expect(lines).toEqual(['kept']);
});

test('a POP that is never disposed does not keep node:test alive', async () => {
  const origin = await startOrigin((_, response) => response.end('hi'));
  const lines = await runScript(`
    import assert from 'node:assert';
    import { test } from 'node:test';
    import { createPop } from 'localpop/testing';
    const handler = (event) => fetch(event.request, { backend: 'origin' });
    for (const app of [{ handler }, { dir: ${JSON.stringify(tempProject({ 'index.js': PROXY_SOURCE }))} }]) {
      test('answers', async () => {
        const pop = await createPop({ ...app, backends: { origin: '${origin.url}' } });
        assert.equal(await (await pop.fetch('/')).text(), 'hi');
        await pop.settle();
      });
    }`);
  expect(lines.join('\n')).toMatch(/pass 2/);
});

test('a script is shown portability notes, once each', async () => {
  const origin = await startOrigin((_, response) => response.end('hi'));
  const lines = await runScript(`
    import { fetch } from 'localpop/sdk';
    for (const path of ['/a', '/b']) await (await fetch('${origin.url}' + path)).text();`);
  expect(lines).toEqual([expect.stringMatching(/^localpop: note \[default-ttl\]/)]);
});

test('without the plugin, the refusal of a backend is printed, once', async () => {
  const lines = await runScript(`
    import { createPop } from 'localpop/testing';
    const pop = await createPop({ handler: () => fetch('https://api.invalid/') });
    console.log((await pop.fetch('/')).status, (await pop.fetch('/')).status);`);
  expect(lines).toEqual(['500 500', expect.stringMatching(/api.invalid is neither mocked.*Mock it with/)]);
});
