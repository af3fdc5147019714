/** Everything that ages reads one of these. */
export interface Clock {
  /** Milliseconds since the epoch. */
  now(): number;
}

export interface Duration {
  milliseconds?: number;
  seconds?: number;
  minutes?: number;
  hours?: number;
  days?: number;
}

const UNITS: ReadonlyMap<string, number> = new Map([
  ['milliseconds', 1],
  ['seconds', 1000],
  ['minutes', 60_000],
  ['hours', 3_600_000],
  ['days', 86_400_000],
]);
const LAST_DATE: number = Date.UTC(9999, 0);

/** Runs with its base, and can be moved on. The default base is `Date`, so fake timers move it too. */
export class MovableClock implements Clock {
  readonly #base: Clock | undefined;
  #offset: number = 0;

  constructor(base?: Clock) {
    this.#base = base;
  }

  /** How far it has been moved, in milliseconds. */
  get offset(): number {
    return this.#offset;
  }

  now(): number {
    return (this.#base ?? Date).now() + this.#offset;
  }

  advance(duration: Duration): void {
    const step = toMilliseconds(duration);
    if (this.now() + step > LAST_DATE) {
      throw new RangeError('The clock cannot go past the year 9999. Advance it by less.');
    }
    this.#offset += step;
  }
}

function toMilliseconds(duration: Duration): number {
  if (typeof duration !== 'object' || duration === null) {
    throw new TypeError(`clock.advance takes a duration such as { seconds: 60 }, not ${String(duration)}.`);
  }
  let total = 0;
  for (const [unit, amount = 0] of Object.entries(duration)) {
    const size = UNITS.get(unit);
    if (size === undefined) {
      throw new TypeError(`clock.advance knows no unit "${unit}". Use ${[...UNITS.keys()].join(', ')}.`);
    }
    if (!Number.isFinite(amount) || amount < 0) {
      throw new RangeError(`The clock only moves on: ${unit} must be a number of 0 or more, not ${amount}.`);
    }
    total += amount * size;
  }
  return total;
}
