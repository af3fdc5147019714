/** The latest items, up to a limit. */
export class Ring<Item> {
  readonly #limit: number;
  readonly #items: Item[] = [];
  #next: number = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  push(item: Item): void {
    this.#items[this.#next] = item;
    this.#next = (this.#next + 1) % this.#limit;
  }

  /** Oldest first. */
  toArray(): Item[] {
    return [...this.#items.slice(this.#next), ...this.#items.slice(0, this.#next)];
  }
}
