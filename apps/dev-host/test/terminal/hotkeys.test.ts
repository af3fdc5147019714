/** Types into an interactive bash on a real pseudo-terminal, which util-linux's `script` provides. */
import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { atEnd, CLI, tempProject } from '../../../../test/support/index.ts';
import { answering } from '../cli/apps.ts';

const hasScript = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');
const SERVE = '"$NODE" "$CLI" serve --addr 127.0.0.1:0';
const patiently = (check) => vi.waitUntil(check, { timeout: 20_000, interval: 10 });

async function openShell() {
  const dir = tempProject({
    'src/index.js': answering('hi'),
    browser: '#!/bin/sh\necho "$1 $TZ" > url; mv url opened',
  });
  chmodSync(join(dir, 'browser'), 0o755);
  const env = {
    PATH: process.env.PATH,
    TERM: 'xterm',
    TZ: 'Asia/Tokyo',
    HISTFILE: '/dev/null',
    BROWSER: './browser',
    NODE: process.execPath,
    CLI,
  };
  const child = spawn('script', ['-qfc', 'bash --norc --noediting -i', '/dev/null'], { cwd: dir, env });
  atEnd(() => child.kill('SIGKILL'));
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  async function type(keys, pattern) {
    const from = screen.length;
    child.stdin.write(keys);
    return patiently(() => pattern.exec(screen.slice(from)));
  }
  const modes = async () => (await type('echo "modes=$(stty -g)"\n', /modes=([\da-f:]+)\r/))[1];
  return { dir, type, modes, before: await modes() };
}

describe.runIf(hasScript)('on a terminal', () => {
  it('obeys each hotkey, in colour, and restores the terminal', async () => {
    const { dir, type, modes, before } = await openShell();
    const [start, url] = await type(`${SERVE}; echo "code=$?"\n`, /Listening on (\S+)[\s\S]*\[q\] quit/);
    expect(start).toContain('\x1b[2mKeys');
    await type('t', /clock is 1 min ahead/);
    await type('T', /clock is 1 h 1 min ahead/);
    await type('p', /Purged.* all: 0 entries/);
    await type('r', /Reloaded in/);
    await type('h', /Keys:/);
    await type('i', /Opening/);
    await patiently(() => existsSync(join(dir, 'opened')));
    expect(readFileSync(join(dir, 'opened'), 'utf8')).toBe(`${url}/__localpop/ Asia/Tokyo\n`);
    await type('q', /code=0/);
    expect(await modes()).toBe(before);
  });

  it('honours NO_COLOR, and exits 0 on Ctrl-C', async () => {
    const { type, modes, before } = await openShell();
    const [start] = await type(`NO_COLOR=1 ${SERVE}; echo "code=$?"\n`, /Listening[\s\S]*quit/);
    expect(start).not.toContain('\x1b');
    await type('\x03', /code=0/);
    expect(await modes()).toBe(before);
  });

  it('serves as a background job, whether it started as one or was sent there', async () => {
    const { type, modes, before } = await openShell();
    const [, first] = await type(`${SERVE} &\n`, /Listening on (\S+)\r/);
    expect(await modes()).toBe(before);
    expect(await (await fetch(first)).text()).toBe('hi');
    await type('kill %1; wait; echo "code=$?"\n', /code=0/);

    const [, second] = await type(`${SERVE}\n`, /Listening on (\S+)[\s\S]*quit/);
    await type('\x1a', /Stopped/);
    await type('bg\n', /&/);
    expect(await modes()).toBe(before);
    expect(await (await fetch(second)).text()).toBe('hi');
    await type('fg\n', /serve/);
    await type('t', /clock is 1 min ahead/);
    await type('q', /[#$] $/);
  });
});
