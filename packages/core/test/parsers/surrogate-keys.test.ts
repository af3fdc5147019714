import fc from 'fast-check';
import { parseSurrogateKeys } from 'localpop/core';
import { expect, test } from 'vitest';
import { holds, junk, space } from './arbitraries.ts';

const keys = fc.array(fc.stringMatching(/^[!-~]{1,3}$/));

test('keys keep their case, commas and quotes, and come once', () => {
  holds(keys, space, (list, gap) => {
    expect(parseSurrogateKeys(gap + [...list, ...list].join(` ${gap}`))).toEqual([...new Set(list)]);
  });
});

test('a key beyond 1024 bytes is dropped with all after it, one that is not ASCII alone', () => {
  holds(keys, keys, (before, after) => {
    const around = (key) => parseSurrogateKeys([...before, key, ...after].join(' '));
    expect(around('k'.repeat(1025))).toEqual([...new Set(before)]);
    expect(around('k'.repeat(1024))).toEqual([...new Set([...before, 'k'.repeat(1024), ...after])]);
    expect(around('café')).toEqual([...new Set([...before, ...after])]);
  });
});

test('as many keys are kept as fit in 16,384 bytes', () => {
  holds(fc.integer({ min: 200, max: 1024 }), (size) => {
    const list = Array.from({ length: 90 }, (_, index) => `${index}`.padEnd(size, 'k'));
    const kept = parseSurrogateKeys(list.join(' '));
    expect(kept.join(' ').length).toBeLessThanOrEqual(16_384);
    expect(list.slice(0, kept.length + 1).join(' ').length).toBeGreaterThan(16_384);
  });
});

test('any text gives only keys of visible ASCII', () => {
  holds(junk, (text) => {
    expect(parseSurrogateKeys(text).filter((key) => !/^[!-~]+$/.test(key))).toEqual([]);
  });
});
