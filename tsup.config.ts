import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import { writeLicences } from './scripts/licences.ts';

const libraries: Record<string, string> = {
  core: 'src/core.ts',
  sdk: 'src/sdk.ts',
  testing: 'src/testing.ts',
  vitest: 'src/vitest.ts',
};

/** On the way to the first response. Node takes longer to find and read their many files than to run them. */
const BUNDLED: string[] = [
  '@hono/node-server',
  'commander',
  'hono',
  'picocolors',
  'shell-quote',
  'smol-toml',
  'undici',
  'zod',
];

const INSPECTOR_PAGE: string = 'apps/dev-host/src/inspector/page';

/** The inspector runs in a browser, so it is a bundle of its own, which the server reads when the page is opened. */
async function buildInspector(): Promise<void> {
  await build({
    entryPoints: [`${INSPECTOR_PAGE}/main.tsx`, `${INSPECTOR_PAGE}/main.css`],
    outdir: 'dist/inspector',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
  });
}

async function finishBuild(): Promise<void> {
  await buildInspector();
  writeLicences([...BUNDLED, 'preact'], 'dist/THIRD-PARTY-LICENSES.txt');
}

const shared: Options = {
  format: 'esm',
  target: 'node20',
  splitting: true,
  removeNodeProtocol: false,
  external: ['vitest', 'vite', 'msw'],
  noExternal: BUNDLED,
  // For the bundled CommonJS packages, which require Node's modules.
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
  },
  silent: true,
};

export default defineConfig(({ dts }): Options | Options[] => {
  if (dts) return { ...shared, entry: libraries, banner: {}, dts: { only: true } };
  rmSync('dist', { recursive: true, force: true });
  return [
    // The libraries share chunks, and so one copy of each class.
    { ...shared, entry: libraries, onSuccess: finishBuild },
    // The two programs are built apart, so that each loads only the code that it runs.
    { ...shared, entry: { cli: 'src/cli.ts' } },
    { ...shared, entry: { worker: 'src/worker.ts' } },
  ];
});
