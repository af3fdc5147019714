import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { atEnd } from '../../../../test/support/index.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const MISSING = 'Chromium was not found. Put it on PATH, or set CHROMIUM_PATH.';

const executablePath =
  process.env.CHROMIUM_PATH ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** CI must not pass without the browser's tests. */
export const skipsBrowser = !executablePath && !process.env.CI;
if (skipsBrowser) process.stderr.write(`The inspector's tests are skipped: ${MISSING}\n`);

let launched: ReturnType<typeof chromium.launch> | undefined;
atEnd(async () => (await launched)?.close());

/** The test fails if the page throws, breaks its policy or asks for anything but the control API. */
export async function openPage(url, options) {
  if (!executablePath) throw new Error(MISSING);
  launched ??= chromium.launch({ executablePath, args: QUIET_FLAGS });
  const page = await (await launched).newPage(options);
  page.setDefaultTimeout(15_000);
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => /Content Security|Trusted/.test(message.text()) && problems.push(message.text()),
  );
  page.on('request', (request) => {
    if (!request.url().startsWith(`${new URL(url).origin}/__localpop`)) problems.push(request.url());
  });
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await page.goto(url);
  await page.getByRole('tablist').waitFor();
  return page;
}

export function eventually(read) {
  return expect.poll(read, { timeout: 15_000 });
}

/** Retries until the element's text matches. White space is evened out first. */
export function textOf(locator) {
  return eventually(async () => (await locator.allInnerTexts()).join(' ').replace(/\s+/g, ' '));
}
