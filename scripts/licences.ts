import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Writes the licence of each package whose code ships inside dist/. */
export function writeLicences(packages: readonly string[], file: string): void {
  const sections = packages.map((name) => {
    const folder = join('node_modules', name);
    const licence = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file to ship with it.`);
    return `${name}\n${'='.repeat(name.length)}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
  });
  writeFileSync(file, sections.join('\n'));
}
