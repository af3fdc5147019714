/** Fails if a workspace's source imports against the direction core <- sdk <- runtime <- testing, dev-host. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

const MAY_IMPORT: Record<string, string[]> = {
  'packages/core': [],
  'packages/sdk': ['core'],
  'packages/runtime': ['core', 'sdk'],
  'packages/testing': ['core', 'sdk', 'runtime'],
  'apps/dev-host': ['core', 'sdk', 'runtime'],
};
const NO_SOCKETS_OR_FILES: string[] = ['packages/core'];

function fault(workspace: string, file: string, specifier: string): string | undefined {
  if (specifier.startsWith('.')) {
    const outside = relative(workspace, resolve(dirname(file), specifier)).startsWith('..');
    return outside ? 'a relative import may not leave its workspace' : undefined;
  }
  const sibling = /^@?localpop\/(.+)/.exec(specifier)?.[1];
  if (sibling && !(specifier.startsWith('@') && MAY_IMPORT[workspace]?.includes(sibling))) {
    return `${workspace} may import only: ${MAY_IMPORT[workspace]?.join(', ') || 'no other workspace'}`;
  }
  const touchesWorld = /^(node:)?(fs|net|tls|dgram|https?|http2|undici)\b/.test(specifier);
  return touchesWorld && NO_SOCKETS_OR_FILES.includes(workspace)
    ? `${workspace} has no sockets and no files`
    : undefined;
}

let checked: number = 0;
for (const workspace of Object.keys(MAY_IMPORT)) {
  const names = readdirSync(join(workspace, 'src'), { recursive: true, encoding: 'utf8' });
  for (const name of names.filter((each) => /\.tsx?$/.test(each))) {
    const file = join(workspace, 'src', name);
    checked++;
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8'), true, true).importedFiles) {
      const problem = fault(workspace, file, fileName);
      if (!problem) continue;
      console.error(`${file} imports ${fileName}: ${problem}.`);
      process.exitCode = 1;
    }
  }
}
console.log(`Checked the imports of ${checked} files.`);
