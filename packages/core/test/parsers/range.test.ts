import fc from 'fast-check';
import { parseRange } from 'localpop/core';
import { expect, test } from 'vitest';
import { anyCase, holds, junk, space } from './arbitraries.ts';

const offset = fc.nat(30);
const header = (from, to) =>
  fc.tuple(anyCase('bytes'), space).map(([unit, gap]) => ['', unit, '=', from, '-', to, ''].join(gap));

/** What to expect, found by testing each offset of the body. */
function select(length, wanted) {
  const offsets = [...Array(length).keys()].filter(wanted);
  return offsets.length > 0 ? { first: offsets[0], last: offsets.at(-1) } : 'unsatisfiable';
}

test('each form selects the bytes that it names, in any case and spacing', () => {
  holds(offset, offset, offset, fc.gen(), (a, b, length, pick) => {
    const parse = (from, to) => parseRange(pick(header, from, to), length);
    expect(parse(a, b)).toEqual(b < a ? undefined : select(length, (at) => at >= a && at <= b));
    expect(parse(a, '')).toEqual(select(length, (at) => at >= a));
    expect(parse('', b)).toEqual(select(length, (at) => at >= length - b));
  });
});

test('repeated, quoted and foreign ranges mean the whole body', () => {
  holds(offset, (at) => {
    for (const text of [
      `bytes=0-${at},${at}-`,
      `bytes=0-${at}, bytes=0-${at}`,
      `bytes="0-${at}"`,
      `items=0-${at}`,
      `bytes=${at}`,
    ]) {
      expect(parseRange(text, 40)).toBeUndefined();
    }
  });
});

test('no text selects anything outside the body', () => {
  const number = fc.oneof(junk, fc.stringMatching(/^\d{0,400}$/, { size: 'max' }), offset);
  holds(number, number, offset, (from, to, length) => {
    const range = parseRange(`bytes=${from}-${to}`, length);
    expect(
      typeof range !== 'object' || (range.first >= 0 && range.first <= range.last && range.last < length),
    ).toBe(true);
  });
});
