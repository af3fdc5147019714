/** The POP that serves Fastly's APIs outside any request: in a plain script, or at the top level of a test's imports. */
import type { TraceEvent } from '@localpop/core';
import { configFromOverrides, Pop, type ServiceConfig, startHandler } from '@localpop/runtime';
import { type Instance, setAmbientInstance } from '@localpop/sdk';
import { CallInstance } from './call-instance.ts';

export interface DefaultPop {
  pop: Pop;
  config: ServiceConfig;
  vars?: Record<string, string>;
}

let provided: boolean = false;

/** Nobody holds this POP to read its records, so what would be lost goes to the console. */
function print(event: TraceEvent): void {
  if (event.type === 'error')
    console.error(`localpop: error in ${event.during}: ${event.stack ?? event.message}`);
  if (event.type !== 'log' || event.source !== 'app') return;
  console.log(event.endpoint ? `${event.endpoint} :: ${event.message}` : event.message);
}

function openScript({ pop, config, vars }: DefaultPop): Instance {
  const service = startHandler(pop, config, () => undefined, { vars });
  pop.deploy(service);
  pop.journal.subscribe(print);
  const script = service.openInstance();
  script.hold(new Promise(() => {}), 'handler');
  return script;
}

/** `open` is called when an API first needs it. */
export function provideDefaultPop(open: () => DefaultPop): void {
  let script: Instance | undefined;
  provided = true;
  setAmbientInstance(() => {
    script ??= openScript(open());
    return new CallInstance(script);
  });
}

/** A POP with the real network, unless the Vitest plugin has provided one for tests. */
export function provideScriptPop(): void {
  if (!provided) provideDefaultPop(() => ({ pop: new Pop(), config: configFromOverrides(process.cwd()) }));
}
