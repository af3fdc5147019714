/** Latency stays flat only if nothing piles up, so these count what the process holds rather than time it. */
import { join } from 'node:path';
import { Client } from 'undici';
import { expect, it, vi } from 'vitest';
import { atEnd, startOrigin, tempProject, writeFiles } from '../../../../test/support/index.ts';
import { app, serveFiles } from '../cli/apps.ts';

const PROBE = `if (require('node:worker_threads').isMainThread) {
  require('node:v8').setFlagsFromString('--expose-gc');
  const gc = require('node:vm').runInNewContext('gc');
  const threads = new Set();
  process.on('worker', (worker) => threads.add(worker.on('exit', () => threads.delete(worker))));
  process.on('SIGUSR2', () => {
    gc();
    const handles = process.getActiveResourcesInfo().length;
    console.error('holds', JSON.stringify({ heap: process.memoryUsage().heapUsed, handles, threads: threads.size }));
  });
}`;
const source = (version) => app(`console.log(${version}); return fetch(request, { backend: 'origin' });`);
const origin = await startOrigin((_request, response) =>
  response.setHeader('cache-control', 'max-age=600').end('hi'),
);
const probe = join(tempProject({ 'probe.cjs': PROBE }), 'probe.cjs');
const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(probe)}` };

async function start() {
  const cli = await serveFiles({ 'src/index.js': source(0) }, ['--backend', `origin=${origin.url}`], { env });
  async function holdings() {
    const from = cli.output.length;
    cli.child.kill('SIGUSR2');
    return JSON.parse((await cli.waitFor(/holds (.*)\n/, from))[1]);
  }
  return { cli, holdings };
}

it('holds no more after 5,000 requests in a row', { timeout: 120_000 }, async () => {
  const { cli, holdings } = await start();
  const client = new Client(cli.url);
  atEnd(() => client.destroy());
  async function send(count) {
    for (let sent = 0; sent < count; sent++)
      await (await client.request({ method: 'GET', path: '/' })).body.dump();
  }
  // The history is bounded, and has to fill first.
  await send(2500);
  const before = await holdings();
  await send(5000);
  const after = await holdings();
  await cli.waitFor(/#7500 GET \/ 200 \S+ hit/);
  expect((after.heap - before.heap) / 5000).toBeLessThan(150);
  expect(after.handles).toBeLessThanOrEqual(before.handles + 2);
  expect(after.threads).toBeLessThanOrEqual(2);
});

it('keeps one thread and a spare, however often it reloads', async () => {
  const { cli, holdings } = await start();
  for (let version = 1; version <= 8; version++) {
    const from = cli.output.length;
    writeFiles(cli.dir, { 'src/index.js': version % 3 === 0 ? `throw ${version};` : source(version) });
    await cli.waitFor(/Reloaded|error:/, from);
  }
  await vi.waitFor(async () => expect((await holdings()).threads).toBe(2), { timeout: 10_000 });
});
