import { checkProject, type Finding } from '@localpop/runtime';
import { safeLine } from '../terminal/text.ts';
import { type ProjectFlags, projectOptions } from './project.ts';

function describe({ file, line, column, severity, code, message, remedy }: Finding): string {
  return `${safeLine(`${file}:${line}:${column} ${severity} [${code}] ${message}`)}\n  ${safeLine(remedy)}\n`;
}

function count(findings: Finding[], severity: Finding['severity']): string {
  const total = findings.filter((finding) => finding.severity === severity).length;
  return `${total} ${severity}${total === 1 ? '' : 's'}`;
}

export async function check(
  entry: string | undefined,
  flags: ProjectFlags & { json?: boolean },
): Promise<void> {
  const findings = await checkProject(projectOptions(entry, flags));
  const summary =
    findings.length > 0
      ? `${count(findings, 'error')}, ${count(findings, 'warning')}.`
      : 'No problems found.';
  process.stdout.write(
    `${flags.json ? JSON.stringify({ findings }) : findings.map(describe).join('') + summary}\n`,
  );
  if (findings.some(({ severity }) => severity === 'error')) process.exitCode = 1;
}
