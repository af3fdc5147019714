import { fileURLToPath } from 'node:url';
import type { TestProjectConfiguration } from 'vitest/config';

const dist: string = fileURLToPath(new URL('dist/', import.meta.url));

/** Tests import the built entries, as users do; the worker thread has to be built in any case. */
function project(folder: string): TestProjectConfiguration {
  return {
    resolve: { alias: [{ find: /^localpop\/(\w+)$/, replacement: `${dist}$1.js` }] },
    test: {
      name: folder,
      include: [`${folder}/**/*.test.ts`],
      exclude: ['**/node_modules/**', '**/fixtures/**'],
      server: { deps: { external: [new RegExp(`^${dist}`)] } },
      testTimeout: 30_000,
      hookTimeout: 30_000,
    },
  };
}

export const projects: TestProjectConfiguration[] = [
  ...['packages/core', 'packages/sdk', 'packages/runtime', 'packages/testing', 'apps/dev-host', 'test'].map(
    project,
  ),
];
