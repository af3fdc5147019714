/** Runs the probe in Fastly's engine and in ours. */
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import type * as Testing from 'localpop/testing';
import { MARK } from './probe.ts';

export const SDK_VERSION: string = '3.46.0';

const ROOT: URL = new URL('../../', import.meta.url);

/** The folder of @fastly/js-compute, which is too large to be a dependency and so is installed on first use. */
export function installSdk(): string {
  const fallback = fileURLToPath(new URL('node_modules/.cache/localpop/js-compute', ROOT));
  const dir = process.env.LOCALPOP_JS_COMPUTE_DIR ?? fallback;
  const sdk = join(dir, 'node_modules/@fastly/js-compute');
  const manifest = join(sdk, 'package.json');
  if (existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).version === SDK_VERSION) return sdk;
  console.log(`Installing @fastly/js-compute ${SDK_VERSION} in ${dir}`);
  mkdirSync(dir, { recursive: true });
  execSync(`npm install --prefix . --no-save --no-audit --no-fund @fastly/js-compute@${SDK_VERSION}`, {
    cwd: dir,
    stdio: 'inherit',
  });
  return sdk;
}

/** The modules that the SDK's types declare. */
function modulesOf(sdk: string): string[] {
  const types = join(sdk, 'types');
  const text = readdirSync(types).map((file) => readFileSync(join(types, file), 'utf8'));
  const names = text.join('\n').match(/(?<=^declare module ['"])fastly:[\w-]+/gm) ?? [];
  return [...new Set(names)];
}

/** Writes the probe as one app, and gives its path. */
export function writeProbe(sdk: string, dir: string): string {
  const modules = modulesOf(sdk);
  const contents = [
    "import { printSurface } from './probe.ts';",
    ...modules.map((name, index) => `import * as module${index} from '${name}';`),
    `printSurface({ ${modules.map((name, index) => `'${name}': module${index}`).join(', ')} });`,
    "addEventListener('fetch', () => {});",
  ].join('\n');
  const outfile = join(dir, 'probe.js');
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  buildSync({
    stdin: { contents, resolveDir },
    bundle: true,
    format: 'esm',
    external: ['fastly:*'],
    outfile,
  });
  return outfile;
}

function parseSurface(lines: string[]): Set<string> {
  const line = lines.find((text) => text.includes(MARK));
  if (!line) throw new Error(`The probe printed no list:\n${lines.join('\n')}`);
  return new Set(JSON.parse(line.slice(line.indexOf(MARK) + MARK.length)));
}

export function fastlySurface(sdk: string, dir: string): Set<string> {
  const compiler = join(sdk, 'dist/cli/js-compute-runtime-cli.js');
  const output = execFileSync(process.execPath, [compiler, 'probe.js', 'probe.wasm'], {
    cwd: dir,
    encoding: 'utf8',
  });
  return parseSurface(output.split('\n'));
}

export async function localSurface(dir: string, entry: string): Promise<Set<string>> {
  const built = new URL('dist/testing.js', ROOT);
  if (!existsSync(built)) throw new Error('localpop is not built. Run npm run build first.');
  const { createPop }: typeof Testing = await import(built.href);
  const pop = await createPop({ dir, entry });
  const lines = pop.logs.map(({ message }) => message);
  await pop.dispose();
  return parseSurface(lines);
}
