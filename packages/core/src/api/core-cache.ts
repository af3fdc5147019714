import { Body } from '../body/body.ts';
import { BodyWriter } from '../body/writer.ts';
import { CacheStore } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import { CachedItem } from './entry.ts';
import { type InsertOptions, type LookupOptions, toAddress, toWriteOptions } from './options.ts';

/** A lookup that collapses with others. Close it when done, or its waiters wait on. */
export class CacheTransaction {
  readonly #transaction: Transaction;
  #found: CachedItem | undefined;
  #writer: BodyWriter | undefined;

  constructor(transaction: Transaction) {
    this.#transaction = transaction;
  }

  /** A usable entry, perhaps stale. */
  get found(): CachedItem | undefined {
    const { usable, found } = this.#transaction;
    if (usable && found) this.#found ??= new CachedItem(found);
    return this.#found;
  }

  /** True for one transaction at a time, while the entry is missing or stale. */
  get mustInsertOrUpdate(): boolean {
    return this.#transaction.mustWrite;
  }

  /** Wakes the waiters, which read the body as it is written. */
  insert(options: InsertOptions): BodyWriter {
    return this.#insert(options, () => undefined)[0];
  }

  /** Also gives the new entry, to read back what is written. */
  insertAndStreamBack(options: InsertOptions): [BodyWriter, CachedItem] {
    // Kept for this caller, whatever becomes of the entry.
    return this.#insert(options, (body) => void body.keep());
  }

  /** Keeps the found body, replaces all of its metadata and restarts its age. */
  update(options: InsertOptions): void {
    this.#requireDuty();
    this.#transaction.update(toWriteOptions(options));
  }

  /** Passes the duty to a waiter. */
  cancel(): void {
    this.#transaction.cancel();
  }

  /** Cancels, and abandons a writer that is still open. */
  close(): void {
    this.#writer?.abandon();
    this.#transaction.close();
  }

  #insert(options: InsertOptions, prepare: (body: Body) => void): [BodyWriter, CachedItem] {
    this.#requireDuty();
    const write = toWriteOptions(options);
    const body = new Body(options.length);
    prepare(body);
    const entry = this.#transaction.insert(write, body);
    this.#writer = new BodyWriter(body);
    return [this.#writer, new CachedItem({ entry, state: 'fresh', age: entry.initialAge, hits: 0 })];
  }

  #requireDuty(): void {
    if (!this.mustInsertOrUpdate) {
      throw new Error('This transaction has no duty to write. Check mustInsertOrUpdate first.');
    }
  }
}

/** Fastly's core cache as an asynchronous library. */
export class CoreCache {
  readonly store: CacheStore;

  constructor(store: CacheStore = new CacheStore()) {
    this.store = store;
  }

  /** Never waits for a writer. */
  lookup(key: string, options: LookupOptions = {}): CachedItem | undefined {
    const found = this.store.lookup(toAddress('CoreCache.lookup', key, options));
    return found && new CachedItem(found);
  }

  /** The entry is visible at once, and the last writer wins. */
  insert(key: string, options: InsertOptions & LookupOptions): BodyWriter {
    const write = toWriteOptions(options);
    const body = new Body(options.length);
    this.store.insert(toAddress('CoreCache.insert', key, options), write, body);
    return new BodyWriter(body);
  }

  /** Waits while another transaction must fill the entry. Aborting `signal` ends the wait. */
  async transactionLookup(
    key: string,
    options: LookupOptions & { signal?: AbortSignal } = {},
  ): Promise<CacheTransaction> {
    const { signal } = options;
    signal?.throwIfAborted();
    const transaction = this.store.begin(toAddress('CoreCache.transactionLookup', key, options));
    const abort = (): void => transaction.close();
    signal?.addEventListener('abort', abort);
    await transaction.ready;
    signal?.removeEventListener('abort', abort);
    signal?.throwIfAborted();
    return new CacheTransaction(transaction);
  }

  /** Runs `work` in a transaction, and closes it however `work` ends. */
  async withTransaction<Result>(
    key: string,
    work: (transaction: CacheTransaction) => Result | Promise<Result>,
    options: LookupOptions & { signal?: AbortSignal } = {},
  ): Promise<Result> {
    const transaction = await this.transactionLookup(key, options);
    try {
      return await work(transaction);
    } finally {
      transaction.close();
    }
  }

  /** Returns how many entries carried the key. */
  purgeSurrogateKey(key: string, options: { soft?: boolean } = {}): number {
    return this.store.purgeSurrogateKey(key, options.soft);
  }
}
