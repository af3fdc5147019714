import { getHeader, type HeaderList } from '../http/headers.ts';

/** The request headers that select a variant: in lower case, sorted, each once. */
export type VaryRule = readonly string[];

export const NO_RULE: VaryRule = [];

export function toVaryRule(names: readonly string[]): VaryRule {
  return names.length === 0 ? NO_RULE : [...new Set(names.map((name) => name.toLowerCase()))].sort();
}

export function sameRule(a: VaryRule, b: VaryRule): boolean {
  return a.length === b.length && a.every((name, index) => name === b[index]);
}

/** Names the rule and the request's values under it. An absent header differs from an empty one. */
export function variantOf(rule: VaryRule, headers: HeaderList): string {
  return rule.length === 0
    ? ''
    : JSON.stringify(rule.map((name) => [name, getHeader(headers, name) ?? null]));
}
