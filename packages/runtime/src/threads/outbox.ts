import { setImmediate } from 'node:timers';

/** Collects the messages of one turn of the event loop, as one large message costs far less than many small. */
export class Outbox<Message> {
  readonly #post: (batch: Message[]) => void;
  readonly #flushLater: () => void = () => this.flush();
  #batch: Message[] = [];

  constructor(post: (batch: Message[]) => void) {
    this.#post = post;
  }

  send(message: Message): void {
    if (this.#batch.push(message) === 1) setImmediate(this.#flushLater);
  }

  flush(): void {
    if (this.#batch.length === 0) return;
    const batch = this.#batch;
    this.#batch = [];
    this.#post(batch);
  }
}
