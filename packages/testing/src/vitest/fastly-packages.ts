import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const FIELDS: readonly string[] = ['dependencies', 'peerDependencies', 'devDependencies'];

/** Empty if there is no such package. */
function dependenciesOf(folder: string): string[] {
  try {
    const manifest: Record<string, object | undefined> = JSON.parse(
      readFileSync(join(folder, 'package.json'), 'utf8'),
    );
    return FIELDS.flatMap((field) => Object.keys(manifest[field] ?? {}));
  } catch {
    return [];
  }
}

/**
 * The installed packages that may import `fastly:` modules, which Node cannot load by itself: Fastly's own
 * libraries, and the project's dependencies that are written against its SDK.
 */
export function fastlyPackages(dir: string): RegExp[] {
  const folders = createRequire(join(dir, 'package.json')).resolve.paths('any') ?? [];
  const usesSdk = (name: string): boolean =>
    name !== 'localpop' &&
    folders.some((folder) => dependenciesOf(join(folder, name)).includes('@fastly/js-compute'));
  const names = dependenciesOf(dir).filter(usesSdk);
  return ['@fastly', ...names].map((name) => new RegExp(`/node_modules/${name}/`));
}
