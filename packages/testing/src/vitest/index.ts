export { type CacheMatchers, matchers } from './matchers.ts';
export { localpop, type PluginOptions } from './plugin.ts';
export * as internal from './setup.ts';
