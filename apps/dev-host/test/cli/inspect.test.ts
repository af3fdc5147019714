import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { runCli, startOrigin, tempProject, writeFiles } from '../../../../test/support/index.ts';
import { answering, app, serveFiles } from './apps.ts';
import { attach } from './debugger-client.ts';

const SOURCE = `import { CacheOverride } from 'fastly:cache-override';

interface Candidate {
  status: number;
}

function afterSend(response: Candidate): void {
  const doubled: number = response.status * 2;
  console.log(doubled);
}

addEventListener('fetch', (event) =>
  event.respondWith(fetch(event.request, { backend: 'origin', cacheOverride: new CacheOverride({ afterSend }) })),
);
`;
const origin = await startOrigin((_request, response) => response.end('from the origin'));

async function debug(source, args = []) {
  const flags = ['--inspect=0', '--no-cache', '--backend', `origin=${origin.url}`, ...args];
  const cli = await serveFiles({ 'src/index.ts': source }, flags);
  const [, url, host] = await cli.waitFor(/Debugger at (ws:\/\/(127\.0\.0\.1:\d+)\/\S+)\n/);
  const targets = await (await fetch(`http://${host}/json/list`)).json();
  expect(targets).toMatchObject([{ type: 'node', webSocketDebuggerUrl: url }]);
  return { cli, client: await attach(url), file: pathToFileURL(join(cli.dir, 'src/index.ts')).href };
}

it('stops in a TypeScript callback, and again after a failed save and a reload, in one session', async () => {
  const { cli, client, file } = await debug(SOURCE);

  async function stopAt(line) {
    const { breakpointId, original, payload } = await client.breakAt(file, line);
    const response = cli.get();
    const [{ location, callFrameId, functionName }] = (await client.event('Debugger.paused')).callFrames;
    const { result } = await client.send('Debugger.evaluateOnCallFrame', {
      callFrameId,
      expression: 'doubled',
    });
    await client.send('Debugger.removeBreakpoint', { breakpointId });
    await client.send('Debugger.resume');
    expect(await response).toBe('from the origin');
    expect([functionName, original(location)]).toEqual(['afterSend', `${file}:${line}`]);
    expect(payload.sourcesContent[payload.sources.indexOf(file)]).toContain('interface Candidate');
    return result.value;
  }

  expect(await stopAt(9)).toBe(400);
  writeFiles(cli.dir, { 'src/index.ts': 'throw new Error("broken");' });
  await cli.waitFor(/failed in its top-level code[\s\S]*[ (]src\/index\.ts:1:/);
  await client.event('Debugger.scriptParsed', ({ sourceMapURL }) => sourceMapURL?.startsWith('data:'));
  writeFiles(cli.dir, { 'src/index.ts': `console.log('new');\n${SOURCE.replace('* 2', '* 3')}` });
  await cli.waitFor(/Reloaded/);
  expect(await stopAt(10)).toBe(600);
});

it('has no time limits', async () => {
  const source = app(`const end = Date.now() + 500; while (Date.now() < end); return new Response('done');`);
  const { cli } = await debug(source, ['--cpu-timeout', '0.1', '--request-timeout', '0.1']);
  expect(await cli.get()).toBe('done');
});

it('finishes a request in flight across a reload', async () => {
  const slow = await startOrigin(() => {});
  const source = app(`await fetch(request, { backend: 'slow' }); return new Response('old');`);
  const { cli } = await debug(source, ['--backend', `slow=${slow.url}`]);
  const reached = once(slow.server, 'request');
  const inFlight = cli.get();
  const [, response] = await reached;
  writeFiles(cli.dir, { 'src/index.ts': answering('new') });
  await cli.waitFor(/Reloaded/);
  response.end();
  expect([await inFlight, await cli.get()]).toEqual(['old', 'new']);
});

it('exits while a debugger has the app paused', async () => {
  const { cli, client } = await debug(app('debugger;'));
  cli.get().catch(() => {});
  await client.event('Debugger.paused');
  expect(await cli.stop()).toBe(0);
});

it('names a remedy when the port is taken', async () => {
  const dir = tempProject({ 'src/index.js': answering('hi') });
  const { port } = new URL(origin.url);
  const { code, stderr } = await runCli(['serve', '-C', dir, '--addr', '127.0.0.1:0', `--inspect=${port}`]);
  expect(code).toBe(1);
  expect(stderr).toContain('--inspect=0');
});
