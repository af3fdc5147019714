import { purgeSurrogateKey } from '../cache/purge.ts';
import { env } from '../globals/env.ts';
import { baseUrl, fetchDefaults } from '../globals/fetch-defaults.ts';
import { includeBytes } from '../globals/include-bytes.ts';
import { requireArguments, toText } from '../idl.ts';
import { currentInstance, refuseAtTopLevel } from '../instance.ts';
import { allowDynamicBackends, setDefaultBackend } from './backend.ts';
import type { DefaultBackendConfiguration } from './backend-options.ts';
import { setLength } from './checks.ts';
import { vCpuTime } from './cpu-time.ts';
import { enableDebugLogging, sdkVersion, setBaseURL } from './experimental.ts';
import { getGeolocationForIpAddress } from './geolocation.ts';
import { createFanoutHandoff, createWebsocketHandoff } from './handoffs.ts';
import * as imageOptimizerEnums from './image-optimizer/enums.ts';
import { optionsToQueryString } from './image-optimizer/query.ts';
import { Logger } from './logger.ts';
import { setReusableSandboxOptions } from './sandbox-options.ts';
import { inspect } from './security.ts';
import { Shield } from './shielding.ts';

const environment: { get: typeof env } = { get: env };

/** The `fastly` global, which older apps use in place of imports. Its settings belong to the running instance. */
export const fastly = {
  dump(...args: [value: unknown]): void {
    requireArguments('dump', 1, args.length);
    currentInstance().host.tell('log', 'log', JSON.stringify(args[0]) ?? String(args[0]));
  },
  enableDebugLogging,
  /** Only debug builds of Fastly's engine keep the message. */
  debugLog(...args: [message: string]): void {
    requireArguments('debugLog', 1, args.length);
    toText(args[0]);
  },
  getGeolocationForIpAddress,
  inspect,
  getLogger(...args: [endpoint: string]): Logger {
    refuseAtTopLevel('fastly.getLogger');
    requireArguments('fastly.getLogger', 1, args.length);
    return new Logger(args[0]);
  },
  includeBytes,
  createFanoutHandoff,
  createWebsocketHandoff,
  setReusableSandboxOptions,
  /** Microseconds since the epoch. */
  now(): number {
    return Math.round((performance.timeOrigin + performance.now()) * 1000);
  },
  get env(): { get: typeof env } {
    return environment;
  },
  get baseURL(): URL | null {
    const base = baseUrl();
    return fetchDefaults(currentInstance()).baseUrl ?? (base === undefined ? null : new URL(base));
  },
  set baseURL(base: URL | null | undefined) {
    setBaseURL(base);
  },
  get defaultBackend(): string | undefined {
    return fetchDefaults(currentInstance()).backend;
  },
  set defaultBackend(backend: string) {
    setDefaultBackend(backend);
  },
  get allowDynamicBackends(): boolean {
    return fetchDefaults(currentInstance()).allowDynamicBackends ?? true;
  },
  set allowDynamicBackends(allowed: boolean | DefaultBackendConfiguration) {
    allowDynamicBackends(allowed);
  },
  get sdkVersion(): string {
    return sdkVersion;
  },
  purgeSurrogateKey,
  vCpuTime,
  imageOptimizer: { ...imageOptimizerEnums, optionsToQueryString },
  shielding: { Shield },
};

Object.defineProperty(fastly, 'dump', { enumerable: false });
setLength(1, fastly.dump, fastly.debugLog, fastly.getLogger);
setLength(1, env, includeBytes, purgeSurrogateKey, setReusableSandboxOptions);
