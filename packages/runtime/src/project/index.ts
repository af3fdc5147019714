export type { BuildCommand } from './build-command.ts';
export { type LoadProjectOptions, loadProject, type Project } from './load-project.ts';
export { configFromOverrides, type ProjectOverrides } from './overrides.ts';
