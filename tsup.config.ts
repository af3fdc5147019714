import { defineConfig } from 'tsup';

const libraries: Record<string, string> = {
  core: 'src/core.ts',
  sdk: 'src/sdk.ts',
  testing: 'src/testing.ts',
  vitest: 'src/vitest.ts',
};

export default defineConfig((options) => ({
  entry: { ...libraries, cli: 'src/cli.ts', worker: 'src/worker.ts' },
  dts: options.dts ? { entry: libraries, only: true } : false,
  format: 'esm',
  target: 'node20',
  // Shared chunks keep one copy of each class across the entries.
  splitting: true,
  clean: !options.dts,
  removeNodeProtocol: false,
  external: ['vitest', 'vite', 'msw'],
  silent: true,
}));
