import { compileFunction } from 'node:vm';
import { type Host, Instance, MODULES } from '@localpop/sdk';
import { MODULES_NAME } from '../bundle/bundle.ts';
import { BUNDLE_NAME } from '../bundle/sources.ts';
import type { LoadedApp } from '../threads/protocol.ts';
import { createScope, stableGlobals } from './scope.ts';

function importFrom(module: string, name: string): unknown {
  return MODULES[module]?.[name];
}

/**
 * The bundle, compiled once and run again for each instance. `with` puts the instance's own global object in
 * front of the thread's, which costs a thousandth of a new `vm` context and keeps `instanceof` working.
 */
export class Program {
  readonly #app: LoadedApp;
  readonly #run: (scope: object, modules: typeof importFrom) => Promise<void> | undefined;

  constructor(app: LoadedApp) {
    this.#app = app;
    const bindings = `const { ${stableGlobals(app.code).join(', ')} } = __localpop_scope__;`;
    const opening = app.topLevelAwait ? '(async function () { "use strict";' : '(function () {';
    const source = `with (__localpop_scope__) { ${bindings} return ${opening} ${app.code}\n}).call(globalThis); }`;
    this.#run = compileFunction(source, ['__localpop_scope__', MODULES_NAME], {
      filename: BUNDLE_NAME,
    }) as never;
  }

  /** Runs the top-level code. A promise only if that code awaits. */
  instantiate(host: Host): Instance | Promise<Instance> {
    const instance = new Instance(this.#app.settings, host);
    const running = instance.run(() => this.#run(createScope(), importFrom));
    return running ? running.then(() => instance) : instance;
  }
}
