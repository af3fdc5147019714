import { readFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { defineConfig } from 'tsup';

const libraries: Record<string, string> = {
  core: 'src/core.ts',
  sdk: 'src/sdk.ts',
  testing: 'src/testing.ts',
  vitest: 'src/vitest.ts',
};

const INSPECTOR_PAGE: string = 'apps/dev-host/src/inspector/page';

/** The inspector runs in a browser, so it is a bundle of its own, which the server reads when the page is opened. */
async function buildInspector(): Promise<void> {
  const licence = await readFile(new URL('LICENSE', import.meta.resolve('preact/package.json')), 'utf8');
  await build({
    entryPoints: [`${INSPECTOR_PAGE}/main.tsx`, `${INSPECTOR_PAGE}/main.css`],
    outdir: 'dist/inspector',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    banner: { js: `/*! Includes Preact.\n${licence}*/` },
  });
}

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
  onSuccess: options.dts ? undefined : buildInspector,
}));
