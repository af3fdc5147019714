import { type ControlContext, wholeNumber } from './input.ts';
import type { Paged } from './wire.ts';

const DEFAULT_LIMIT: number = 2000;
const MAX_LIMIT: number = 5000;

export interface Paging {
  limit: number;
  /** How many of the newest to leave out. */
  offset: number;
  /** Only items with an id between these two. */
  after: number;
  before: number;
}

export function readPaging(context: ControlContext): Paging {
  return {
    limit: Math.min(wholeNumber(context, 'limit') ?? DEFAULT_LIMIT, MAX_LIMIT),
    offset: wholeNumber(context, 'offset') ?? 0,
    after: wholeNumber(context, 'after') ?? 0,
    before: wholeNumber(context, 'before') ?? Number.POSITIVE_INFINITY,
  };
}

/** Where the first item with this id or a higher one stands, among items in the order of their ids. */
export function indexFrom(items: readonly { id: number }[], id: number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((items[middle]?.id ?? id) < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Pages run from the newest items back, and each has its newest last. */
export function takePage<Item extends { id: number }>(
  items: Item[],
  paging: Paging,
): Paged & { items: Item[] } {
  const first = indexFrom(items, paging.after + 1);
  const end = Math.max(first, indexFrom(items, paging.before) - paging.offset);
  const start = Math.max(first, end - paging.limit);
  const page = items.slice(start, end);
  return { items: page, total: items.length, next: start > first ? (page[0]?.id ?? null) : null };
}
