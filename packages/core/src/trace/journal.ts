import type { Clock } from '../clock.ts';
import type { EventOf, TraceEvent, Unstamped } from './events.ts';
import { Redactor } from './redactor.ts';
import { Ring } from './ring.ts';

/** How many events of each type are kept. */
const HISTORY_LIMIT: number = 2000;

/** The one record of what a POP did. Logs, the inspector and test matchers all read it. */
export class Journal {
  readonly secrets: Redactor = new Redactor();
  readonly #clock: Clock;
  readonly #history: Map<TraceEvent['type'], Ring<TraceEvent>> = new Map();
  readonly #listeners: Set<(event: TraceEvent) => void> = new Set();
  #lastId: number = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Takes the object over. */
  record(fields: Unstamped<TraceEvent>): void {
    const event = this.secrets.redact(fields) as TraceEvent;
    event.id = ++this.#lastId;
    event.time = this.#clock.now();
    let ring = this.#history.get(event.type);
    if (!ring) {
      ring = new Ring(HISTORY_LIMIT);
      this.#history.set(event.type, ring);
    }
    ring.push(event);
    for (const listener of this.#listeners) listener(event);
  }

  /** Newest last. */
  history<Type extends TraceEvent['type']>(type: Type): EventOf<Type>[] {
    return (this.#history.get(type)?.toArray() ?? []) as EventOf<Type>[];
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: (event: TraceEvent) => void): () => void {
    this.#listeners.add(listener);
    return (): void => void this.#listeners.delete(listener);
  }
}
