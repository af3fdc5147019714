export interface ByteRange {
  first: number;
  /** Inclusive, as in Content-Range. */
  last: number;
}

/**
 * The part of a `length`-byte body that a Range header asks for. Undefined means the whole body: the header is
 * malformed, in another unit, or has several ranges. https://www.rfc-editor.org/rfc/rfc9110#section-14.1.2
 */
export function parseRange(value: string, length: number): ByteRange | 'unsatisfiable' | undefined {
  const [, from, to] = /^bytes ?= ?(\d*) ?- ?(\d*)$/i.exec(value.trim().replace(/\s+/g, ' ')) ?? [];
  if (!from && !to) return undefined;
  if (from && to && Number(to) < Number(from)) return undefined;
  const first = from ? Number(from) : Math.max(0, length - Number(to));
  const last = from && to ? Math.min(Number(to), length - 1) : length - 1;
  return first < length ? { first, last } : 'unsatisfiable';
}
