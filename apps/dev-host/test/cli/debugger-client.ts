/** As much of a debugger as Chrome DevTools and VS Code use to stop at a line of the original source. */
import { once } from 'node:events';
import { SourceMap } from 'node:module';
import { WebSocket } from 'undici';
import { vi } from 'vitest';

export async function attach(url) {
  const socket = new WebSocket(url);
  const inbox = [];
  let lastId = 0;
  socket.addEventListener('message', ({ data }) => inbox.push(JSON.parse(data)));
  await once(socket, 'open');

  const take = (matches) =>
    vi.waitUntil(
      () => {
        const index = inbox.findIndex(matches);
        return index >= 0 && inbox.splice(index, 1)[0];
      },
      { timeout: 20_000, interval: 5 },
    );
  const event = async (name, matches = () => true) =>
    (await take(({ method, params }) => method === name && matches(params))).params;

  async function send(method, params = {}) {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    const { result, error } = await take((message) => message.id === id);
    if (error) throw new Error(error.message);
    return result;
  }

  /** Waits for the next script that has a source map, and sets a breakpoint in it. `line` counts from 1. */
  async function breakAt(source, line) {
    const script = await event('Debugger.scriptParsed', ({ sourceMapURL }) =>
      sourceMapURL?.startsWith('data:'),
    );
    const payload = JSON.parse(Buffer.from(script.sourceMapURL.split(',')[1], 'base64').toString());
    const map = new SourceMap(payload);
    const original = (row, column) => {
      const { originalSource, originalLine } = map.findEntry(row, column);
      return `${originalSource}:${originalLine + 1}`;
    };
    const rows = [...payload.mappings.split(';').keys()];
    const lineNumber = rows.find((row) => original(row, 1000) === `${source}:${line}`);
    const { breakpointId } = await send('Debugger.setBreakpointByUrl', { url: script.url, lineNumber });
    return { breakpointId, payload, original: (at) => original(at.lineNumber, at.columnNumber) };
  }

  await send('Runtime.enable');
  await send('Debugger.enable');
  await send('Runtime.runIfWaitingForDebugger');
  return { send, event, breakAt };
}
