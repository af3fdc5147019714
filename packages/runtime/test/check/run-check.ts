import { checkProject, type Finding } from '../../src/check/index.ts';
import { type Files, scratchProject } from '../project/scratch.ts';

export function check(files: Files): Promise<Finding[]> {
  return checkProject({ dir: scratchProject(files) });
}
