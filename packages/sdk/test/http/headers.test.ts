import { Headers } from 'localpop/sdk';
import { expect, test } from 'vitest';

test('iteration is by name, with repeats joined but for Set-Cookie', () => {
  const headers = new Headers([
    ['Set-Cookie', 'a=1'],
    ['B', '1'],
    ['set-cookie', 'b=2'],
    ['b', ' 2 '],
    ['a', ''],
  ]);
  expect([...headers]).toEqual([
    ['a', ''],
    ['b', '1, 2'],
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ]);
  expect([...headers.values()]).toEqual(['', '1, 2', 'a=1', 'b=2']);
});

test('a loop that deletes as it goes skips headers, as on Fastly', () => {
  const headers = new Headers({ a: '1', b: '2', c: '3' });
  for (const name of headers.keys()) headers.delete(name);
  expect([...headers.keys()]).toEqual(['b']);
});

test.each([
  ['get', ['a b'], 'Headers.get: Invalid header name "a b"'],
  ['set', ['', 'c'], "Headers.set: Header name can't be empty"],
  ['append', ['a', 'b\r\nc: d'], 'Headers.append: Invalid header value "b\r\nc: d"'],
  ['set', ['a', '€'], 'Cannot convert JS string into byte string'],
  ['forEach', [], 'forEach: At least 1 argument required, but only 0 passed'],
])('%s(%j) throws', (method, args, message) => {
  expect(() => new Headers()[method](...args)).toThrow(new TypeError(message));
});
