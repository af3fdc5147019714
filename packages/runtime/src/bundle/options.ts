import { join } from 'node:path';
import { MODULES } from '@localpop/sdk';
import type { BuildOptions, Plugin } from 'esbuild';
import { MODULES_NAME } from './bundle.ts';
import { BUNDLE_NAME } from './sources.ts';

/** All that decides how an app is bundled. */
export interface BundleTarget {
  /** With no symbolic link in it, as esbuild's paths are relative to the real folder. */
  dir: string;
  entry: string;
  topLevelAwait: boolean;
  debuggable: boolean;
}

function fastlyModules(entry: string): Plugin {
  return {
    name: 'localpop',
    setup(build): void {
      // The entry is imported for its effects, whatever its package says about having none.
      build.onResolve({ filter: /^localpop:entry$/ }, () => ({ path: entry, sideEffects: true }));
      build.onResolve({ filter: /^fastly:/ }, ({ path }) => {
        if (Object.hasOwn(MODULES, path)) return { path, namespace: 'localpop' };
        return {
          errors: [{ text: `There is no module "${path}". Fastly has ${Object.keys(MODULES).join(', ')}.` }],
        };
      });
      build.onLoad({ filter: /^/, namespace: 'localpop' }, ({ path }) => ({
        contents: Object.keys(MODULES[path] ?? {})
          .map((name) => `export const ${name} = /* @__PURE__ */ ${MODULES_NAME}("${path}", "${name}");`)
          .join('\n'),
      }));
    },
  };
}

/** As Fastly's compiler does it: one script, for the browser platform, under the export condition `fastly`. */
export function buildOptions({ dir, entry, topLevelAwait, debuggable }: BundleTarget): BuildOptions {
  return {
    absWorkingDir: dir,
    stdin: { contents: 'import "localpop:entry";', resolveDir: dir },
    outfile: join(dir, BUNDLE_NAME),
    bundle: true,
    write: false,
    format: topLevelAwait ? 'esm' : 'iife',
    conditions: ['fastly'],
    supported: { 'import-meta': false },
    banner: { js: '//' },
    sourcemap: 'external',
    sourcesContent: debuggable,
    metafile: true,
    logLevel: 'silent',
    plugins: [fastlyModules(entry)],
  };
}
