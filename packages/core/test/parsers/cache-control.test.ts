import fc from 'fast-check';
import { parseDirectives, parseFreshness, suggestStorage } from 'localpop/core';
import { expect, test } from 'vitest';
import { anyCase, holds, junk, listOf, seconds, space, token } from './arbitraries.ts';

const quoted = (text) => `"${text.replace(/["\\]/g, '\\$&')}"`;
const directive = (name, value) =>
  fc
    .tuple(anyCase(name), space, fc.constant('='), space, fc.constantFrom(`${value}`, `"${value}"`))
    .map((parts) => parts.join(''));
/** A directive that means nothing, whose quoted argument may look like some that do. */
const noise = fc
  .tuple(token, fc.oneof(junk, fc.constant('a", private, max-age=1, "')))
  .map(([name, text]) => `x-${name}=${quoted(text)}`);
const lifetime = (...values) =>
  parseFreshness(
    values.map((value) => ['cache-control', value]),
    0,
    0,
  );
const action = (value) => suggestStorage({ status: 200, headers: [['cache-control', value]] }, false).action;

test('durations are found in any case, spacing, quoting, order and company', () => {
  const scene = fc.tuple(seconds, seconds, seconds).chain((values) => {
    const names = ['max-age', 'stale-while-revalidate', 'stale-if-error'];
    const members = [noise, noise, ...names.map((name, index) => directive(name, values[index]))];
    return fc.tuple(fc.constant(values), fc.shuffledSubarray(members, { minLength: 5 }).chain(listOf));
  });
  holds(scene, ([values, header]) => {
    const { ttl, swr, staleIfError } = lifetime(header);
    expect([ttl.seconds, swr.seconds, staleIfError.seconds]).toEqual(values);
    expect(action(header)).toBe('insert');
  });
});

test('of a repeated directive the first counts, on one line or on two', () => {
  holds(seconds, seconds, fc.gen(), (first, second, pick) => {
    const lines = [pick(directive, 'max-age', first), pick(directive, 'max-age', second)];
    expect([lifetime(...lines).ttl.seconds, lifetime(lines.join(',')).ttl.seconds]).toEqual([first, first]);
  });
});

test('nothing before it hides a private at the end', () => {
  holds(junk, anyCase('private'), (before, word) => {
    expect(action(`${before}, ${word}`)).toBe('record-uncacheable');
  });
});

test('a number of any size gives 0 to 2^31 s', () => {
  holds(fc.bigInt(-(10n ** 30n), 10n ** 30n), (number) => {
    expect(lifetime(`max-age=${number}`).ttl.seconds).toBe(Math.min(Math.max(Number(number), 0), 2 ** 31));
  });
});

test('any text gives lower-case names, and whole seconds or none', () => {
  holds(junk, (text) => {
    for (const name of parseDirectives(text).keys()) expect(name).toBe(name.trim().toLowerCase());
    const { ttl } = parseFreshness(
      [
        ['surrogate-control', `max-age=${text}`],
        ['expires', text],
      ],
      0,
      0,
    );
    expect(Number.isInteger(ttl.seconds) && ttl.seconds >= 0).toBe(true);
  });
});

test('128 KB of quotes that never close hide nothing', () => {
  expect(lifetime(`${'\\"'.repeat(65_536)}, max-age=5`).ttl.seconds).toBe(5);
});
