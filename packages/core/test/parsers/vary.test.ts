import fc from 'fast-check';
import { parseVary } from 'localpop/core';
import { expect, test } from 'vitest';
import { anyCase, holds, junk, listOf, token } from './arbitraries.ts';

test('each name comes once, in order and as first written', () => {
  holds(fc.uniqueArray(token), fc.gen(), (names, pick) => {
    const written = names.map((name) => pick(anyCase, name));
    const header = pick(listOf, [...written.map((name) => fc.constant(name)), ...names.map(anyCase)]);
    expect(parseVary(header)).toEqual(written);
  });
});

test('any text gives names without separators, which read back the same', () => {
  holds(junk, (text) => {
    const names = parseVary(text);
    expect(names.filter((name) => !/^[^\s,]+$/.test(name))).toEqual([]);
    expect(parseVary(names.join(', '))).toEqual(names);
  });
});
