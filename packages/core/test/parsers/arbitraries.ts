import fc from 'fast-check';

/** Seeded, so that a failure repeats. */
export function holds(...args) {
  fc.assert(fc.property(...args), { seed: 9111, numRuns: 300 });
}

export const space = fc.constantFrom('', ' ', '  ', '\t');
export const token = fc.stringMatching(/^[a-z][a-z\d-]{0,8}$/);
export const seconds = fc.nat(2 ** 31);

export function anyCase(text) {
  return fc
    .array(fc.boolean(), { minLength: text.length, maxLength: text.length })
    .map((upper) =>
      [...text].map((letter, at) => (upper[at] ? letter.toUpperCase() : letter.toLowerCase())).join(''),
    );
}

/** The items as a comma-separated list, with any spacing and with empty members. */
export function listOf(items) {
  const member = (item) => fc.tuple(space, item, space, fc.constantFrom('', ','));
  return fc.tuple(...items.map(member)).map((members) => members.map((parts) => parts.join('')).join(','));
}

/** Pieces of the syntax of every header, in any order, or any text at all. */
export const junk = fc.oneof(
  fc.string({
    unit: fc.constantFrom(...'"\\,= \t-;*:019aé\0', 'W/', 'bytes', 'max-age', 'GMT', 'Nov'),
    size: 'medium',
  }),
  fc.string({ unit: 'binary' }),
);
