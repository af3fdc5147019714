// What a CDN service shares with the readthrough cache, and then what is its own.
export { forWholeObject, validatorsOf } from '../http/conditional.ts';
export { parseAge } from '../http/freshness.ts';
export { markerLifetime } from '../http/storage-action.ts';
export { openEntry } from '../readthrough/deliver.ts';
export type { LookupRules } from '../store/transaction.ts';
export { diffHeaders } from '../trace/describe.ts';
export { type CdnPolicy, parsePolicy, policyAfterNotModified } from './policy.ts';
export { errorWindowOf, markerOptions, objectOptions, refreshOptions } from './storage.ts';
export { applyBoilerplate, chooseOutcome, type FetchOutcome, type FetchVerdict } from './verdict.ts';
