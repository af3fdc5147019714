import { once } from 'node:events';
import { chmodSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { startCli, startOrigin, tempProject, writeFiles } from '../../../../test/support/index.ts';
import { answering, app, PROXY, serveFiles } from '../cli/apps.ts';

const word = (text) => `export default ${JSON.stringify(text)};`;
const importing = (path) => app('return new Response(word);', `import word from '${path}';`);
const reloads = (cli) => cli.stdout.match(/^Reloaded/gm)?.length ?? 0;
const serves = (cli, text) =>
  vi.waitFor(async () => expect(await cli.get()).toContain(text), { timeout: 20_000, interval: 10 });

/** Sends no request until the server has answered the change, so it is the watcher that has to see it. */
async function change(cli, action, pattern = /Reloaded/) {
  const from = cli.output.length;
  if (typeof action === 'function') action();
  else writeFiles(cli.dir, action);
  await cli.waitFor(pattern, from);
}

describe('what reloads', () => {
  it('an import, an included asset, a store file, fastly.toml and package.json', async () => {
    const manifest = (file) => `[local_server.config_stores.words]\nformat = "json"\nfile = "${file}"\n`;
    const build = (entry) =>
      JSON.stringify({ scripts: { build: `js-compute-runtime ${entry} bin/main.wasm` } });
    const cli = await serveFiles({
      'package.json': build('src/app.js'),
      'fastly.toml': manifest('data/a.json'),
      'data/a.json': '{"word":"store1"}',
      'data/b.json': '{"word":"store3"}',
      'assets/word.txt': 'asset1',
      'src/lib/word.ts': word('import1'),
      'src/other.js': answering('other entry'),
      'src/app.js': app(
        `return new Response([word, new TextDecoder().decode(asset), new ConfigStore('words').get('word')].join());`,
        `import word from './lib/word';
        import { ConfigStore } from 'fastly:config-store';
        import { includeBytes } from 'fastly:experimental';
        const asset = includeBytes('assets/word.txt');`,
      ),
    });
    for (const [files, expected] of [
      [{ 'src/lib/word.ts': word('import2') }, 'import2,asset1,store1'],
      [{ 'assets/word.txt': 'asset2' }, 'import2,asset2,store1'],
      [{ 'data/a.json': '{"word":"store2"}' }, 'import2,asset2,store2'],
      [{ 'fastly.toml': manifest('data/b.json') }, 'import2,asset2,store3'],
      [{ 'package.json': build('src/other.js') }, 'other entry'],
    ]) {
      await change(cli, files, new RegExp(`Reloaded in \\d+ ms: .*${Object.keys(files)[0]}`));
      expect(await cli.get()).toBe(expected);
    }
  });

  it('a save by rename, time after time', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    for (const text of ['second', 'third', 'fourth']) {
      writeFiles(cli.dir, { 'src/.index.tmp': answering(text) });
      await change(cli, () => renameSync(join(cli.dir, 'src/.index.tmp'), join(cli.dir, 'src/index.js')));
      expect(await cli.get()).toBe(text);
    }
  });

  it('a file that does not exist yet, in a folder that does not either', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    await change(cli, { 'src/index.js': importing('./new/deep/word') }, /Could not resolve/);
    await change(cli, { 'src/new/deep/word.ts': word('created') });
    expect(await cli.get()).toBe('created');
    await change(cli, { 'fastly.toml': 'name = ' }, /error: fastly\.toml/);
  });

  it('a package, once it is installed and when it is edited', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    await change(cli, { 'src/index.js': importing('words') }, /Could not resolve/);
    await change(cli, { 'node_modules/words/index.js': word('v1'), 'node_modules/words/package.json': '{}' });
    await change(cli, { 'node_modules/words/index.js': word('v2') });
    expect(await cli.get()).toBe('v2');
  });

  it('a folder that is deleted and restored, and saves in it afterwards', async () => {
    const cli = await serveFiles({
      'src/index.js': importing('./lib/word.js'),
      'src/lib/word.js': word('a'),
    });
    const remove = () => rmSync(join(cli.dir, 'src/lib'), { recursive: true });
    await change(cli, remove, /Could not resolve/);
    await change(cli, { 'src/lib/word.js': word('a') });
    await change(cli, () => {
      remove();
      writeFiles(cli.dir, { 'src/lib/word.js': word('b') });
    });
    await change(cli, { 'src/lib/word.js': word('c') });
    expect(await cli.get()).toBe('c');
  });

  it('the target of a symbolic link', async () => {
    const elsewhere = tempProject({ 'word.js': word('a') });
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    symlinkSync(join(elsewhere, 'word.js'), join(cli.dir, 'src/word.js'));
    await change(cli, { 'src/index.js': importing('./word.js') });
    await change(cli, () => writeFiles(elsewhere, { 'word.js': word('b') }));
    expect(await cli.get()).toBe('b');
  });

  it('a mended project, by a file that nothing pointed to', async () => {
    const tsconfig = JSON.stringify({ compilerOptions: { paths: { '~/*': ['./lib/*'] } } });
    const cli = await serveFiles({ 'tsconfig.json': tsconfig, 'src/index.ts': answering('first') });
    await change(cli, { 'src/index.ts': importing('~/word') }, /Could not resolve/);
    writeFiles(cli.dir, { 'lib/word.ts': word('by alias') });
    await serves(cli, 'by alias');
  });

  it('the hooks of a CDN service', async () => {
    const origin = await startOrigin((_request, response) => response.end());
    const hooks = (text) => ({ 'hooks.js': `export function deliver() { console.log('${text}'); }` });
    const dir = tempProject(hooks('first'));
    const cli = await startCli(['cdn', '--origin', origin.url, '--hooks', 'hooks.js'], { cwd: dir });
    await change(cli, () => writeFiles(dir, hooks('second')));
    await fetch(cli.url);
    await cli.waitFor(/│ second\n#\d+ +GET \/ 200 \S+ miss/);
  });

  it('nothing, under --no-watch', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') }, ['--no-watch']);
    writeFiles(cli.dir, { 'src/index.js': answering('second') });
    expect([await cli.get(), await cli.get()]).toEqual(['first', 'first']);
  });
});

describe('timing', () => {
  /** Top-level code that says when it runs, and then keeps the load busy. */
  const slowToLoad = (text) =>
    `console.log('loading ${text}'); for (const end = Date.now() + 300; Date.now() < end; );${answering(text)}`;

  it('sees a save that comes straight after the start', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    writeFiles(cli.dir, { 'src/index.js': answering('second') });
    expect(await cli.get()).toBe('second');
  });

  it('holds a request that arrives during a build, and does not lose a save made during it', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    await change(cli, { 'src/index.js': slowToLoad('second') }, /loading second/);
    expect(await cli.get()).toBe('second');
    await change(cli, { 'src/index.js': slowToLoad('third') }, /loading third/);
    writeFiles(cli.dir, { 'src/index.js': answering('fourth') });
    await serves(cli, 'fourth');
  });

  it('ends on the last of a burst of saves', async () => {
    const cli = await serveFiles({ 'src/index.js': answering('first') });
    for (let save = 10; save <= 40; save++) {
      writeFiles(cli.dir, { 'src/index.js': answering(`save ${save}`) });
      if (save % 4 === 0) await cli.api('trace');
    }
    await serves(cli, 'save 40');
  });

  it('lets a request in flight finish on the old code', async () => {
    const origin = await startOrigin(() => {});
    const source = app(`await fetch(request, { backend: 'origin' }); return new Response('old');`);
    const cli = await serveFiles({ 'src/index.js': source }, ['--backend', `origin=${origin.url}`]);
    const reached = once(origin.server, 'request');
    const inFlight = cli.get();
    const [, response] = await reached;
    await change(cli, { 'src/index.js': answering('new') });
    expect(await cli.get()).toBe('new');
    response.end();
    expect(await inFlight).toBe('old');
  });
});

it.each([
  [[], 1],
  [['--clear-cache-on-reload'], 2],
])('with %j, the origin is asked %i times across a reload', async (args, times) => {
  const origin = await startOrigin((_request, response) =>
    response.setHeader('cache-control', 'max-age=60').end(),
  );
  const cli = await serveFiles({ 'src/index.js': PROXY }, ['--backend', `origin=${origin.url}`, ...args]);
  await cli.get();
  await change(cli, { 'src/index.js': `${PROXY}// edited` });
  await cli.get();
  expect(origin.requests).toHaveLength(times);
});

it('shows a syntax error everywhere, recovers, and then ignores a chmod and an identical save', async () => {
  const cli = await serveFiles({ 'src/index.js': answering('first') });
  await change(
    cli,
    { 'src/index.js': 'const a = "<script>\x1b[2J" +;' },
    /src\/index\.js:1:\d+.*\n.*const a = /,
  );

  const plain = await fetch(cli.url);
  expect([plain.status, plain.headers.get('content-type')]).toEqual([500, 'text/plain; charset=utf-8']);
  expect(await plain.text()).toContain('const a = "<script>\\x1b[2J" +;');
  const page = await fetch(cli.url, { headers: { accept: 'text/html' } });
  const html = await page.text();
  expect([page.status, page.headers.get('content-type')]).toEqual([500, 'text/html; charset=utf-8']);
  expect(html).toContain('const a = &#34;&#60;script&#62;');
  expect(html + cli.output.replaceAll('<', '')).not.toMatch(/<script|[^\P{Cc}\n]/u);

  await change(cli, { 'src/index.js': answering('mended') });
  chmodSync(join(cli.dir, 'src/index.js'), 0o755);
  expect(await cli.get()).toBe('mended');
  writeFiles(cli.dir, { 'src/index.js': answering('mended'), 'src/unrelated.js': '' });
  expect(await cli.get('/last')).toBe('mended');
  await cli.waitFor(/GET \/last/);
  expect(reloads(cli)).toBe(1);
});
