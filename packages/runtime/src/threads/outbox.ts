import { setImmediate } from 'node:timers';
import { type Batch, encode, type Message } from './wire.ts';

/** A full batch goes at once, so that the other thread has work while this one fills the next. */
const MAX_MESSAGES: number = 8;

/** Collects the messages of one turn of the event loop, as one large message costs far less than many small. */
export class Outbox<Kind extends Message> {
  readonly #post: (batch: Batch) => void;
  readonly #flushLater: () => void = () => {
    this.#scheduled = false;
    this.flush();
  };
  #batch: Batch = [];
  #count: number = 0;
  #scheduled: boolean = false;

  constructor(post: (batch: Batch) => void) {
    this.#post = post;
  }

  send(message: Kind): void {
    encode(this.#batch, message);
    if (++this.#count >= MAX_MESSAGES) this.flush();
    else if (!this.#scheduled) {
      this.#scheduled = true;
      setImmediate(this.#flushLater);
    }
  }

  flush(): void {
    if (this.#count === 0) return;
    const batch = this.#batch;
    this.#batch = [];
    this.#count = 0;
    this.#post(batch);
  }
}
