import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { MODULES } from '@localpop/sdk';
import type { BuildFailure, BuildOptions, Message, Plugin } from 'esbuild';
import type { ServiceConfig } from '../config.ts';
import { ProjectError } from '../project-error.ts';
import { BUNDLE_NAME } from './sources.ts';

/** The name by which bundled code reaches the `fastly:` modules. */
export const MODULES_NAME: string = '__localpop_modules__';

export interface Bundle {
  /** Its first line is left free, so that a wrapper can go there without moving the source map. */
  code: string;
  map: string;
  topLevelAwait: boolean;
  /** It may make a call that blocks its thread for long. */
  canBlock: boolean;
  /** Every file that went into it, as absolute paths. */
  files: string[];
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
function buildOptions({ dir, flags }: ServiceConfig, entry: string): BuildOptions {
  return {
    absWorkingDir: dir,
    stdin: { contents: 'import "localpop:entry";', resolveDir: dir },
    outfile: join(dir, BUNDLE_NAME),
    bundle: true,
    write: false,
    format: flags.topLevelAwait ? 'esm' : 'iife',
    conditions: ['fastly'],
    supported: { 'import-meta': false },
    banner: { js: '//' },
    sourcemap: 'external',
    metafile: true,
    logLevel: 'silent',
    plugins: [fastlyModules(entry)],
  };
}

/** esbuild's own hints name options that the user cannot set here. */
function withRemedy(message: Message): Message {
  const unresolved = /^Could not resolve "(.+)"/.exec(message.text)?.[1];
  let remedy: string | undefined;
  if (unresolved && isBuiltin(unresolved))
    remedy = "Node's built-in modules do not exist on Fastly. Use a web API, or a package made for browsers.";
  else if (unresolved)
    remedy = unresolved.startsWith('.') ? 'Check the path.' : "Install the project's dependencies.";
  else if (/^Top-level await/.test(message.text))
    remedy = 'Add --enable-experimental-top-level-await to the js-compute-runtime command.';
  return remedy ? { ...message, notes: [{ text: remedy, location: null }] } : message;
}

export async function bundleApp(config: ServiceConfig, entry: string): Promise<Bundle> {
  const esbuild = await import('esbuild');
  try {
    const { outputFiles = [], metafile } = await esbuild.build(buildOptions(config, entry));
    const text = (ending: string): string =>
      outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
    const code = text('.js');
    const inputs = Object.keys(metafile?.inputs ?? {}).filter(
      (input) => !/^(localpop:|<stdin>|\(disabled\))/.test(input),
    );
    return {
      code,
      map: text('.map'),
      topLevelAwait: config.flags.topLevelAwait,
      canBlock: /\btransactionLookup\b|\bFastlyBody\b/.test(code),
      files: inputs.map((input) => resolve(config.dir, input)),
    };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const frames = await esbuild.formatMessages(errors.slice(0, 10).map(withRemedy), {
      kind: 'error',
      color: false,
    });
    const files = errors.flatMap(({ location }) => (location ? resolve(config.dir, location.file) : []));
    throw new ProjectError(`The app does not build.\n\n${frames.join('').trimEnd()}`, [entry, ...files]);
  }
}
