import fc from 'fast-check';
import { isNotModified, parseEntityTags } from 'localpop/core';
import { expect, test } from 'vitest';
import { holds, junk, listOf } from './arbitraries.ts';

const opaque = fc.string({ unit: fc.constantFrom(...'aA,\\*/W '), maxLength: 3 });
const weakness = fc.constantFrom('', 'W/');
const tags = fc.array(fc.tuple(weakness, opaque), { minLength: 1, maxLength: 6 });
const write = ([weak, text]) => `${weak}"${text}"`;
const matches = (lines, etag) =>
  isNotModified(
    lines.map((line) => ['if-none-match', line]),
    [['etag', etag]],
  );

test('a list gives its tags, whatever its spacing and whatever they contain', () => {
  holds(tags, fc.gen(), (list, pick) => {
    const written = list.map(write);
    expect(
      parseEntityTags(
        pick(
          listOf,
          written.map((tag) => fc.constant(tag)),
        ),
      ),
    ).toEqual(written);
  });
});

test('comparison ignores weakness and nothing else, on one line or on several', () => {
  holds(tags, weakness, opaque, (list, weak, text) => {
    const expected = list.some(([, other]) => other === text);
    const [lines, etag] = [list.map(write), write([weak, text])];
    expect([matches(lines, etag), matches([lines.join(',')], etag)]).toEqual([expected, expected]);
  });
});

test('any text gives tags that stand in it, and matches no other tag without a star', () => {
  holds(junk, (text) => {
    const found = parseEntityTags(text);
    expect(found.filter((tag) => tag === '' || !text.includes(tag))).toEqual([]);
    expect(matches([text], '"not in the junk"')).toBe(found.includes('*'));
  });
});
