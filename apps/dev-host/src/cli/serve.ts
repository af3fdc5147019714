import { type ComputeOptions, loadProject, Pop, type PopOptions, startBundledApp } from '@localpop/runtime';
import { type HostFlags, hostPop } from './host.ts';
import { type ProjectFlags, projectOptions } from './project.ts';

interface ServeFlags extends ProjectFlags, PopOptions, ComputeOptions, HostFlags {
  var?: Record<string, string>;
}

export async function serve(entry: string | undefined, flags: ServeFlags): Promise<void> {
  const pop = new Pop(flags);
  await hostPop(pop, flags, async () => {
    const project = await loadProject(projectOptions(entry, flags));
    return startBundledApp(pop, project, project.entry as string, { ...flags, vars: flags.var });
  });
}
