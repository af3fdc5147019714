import { Body } from '../body/body.ts';
import { NO_BYTES } from '../body/bytes.ts';
import type { BodyReader } from '../body/reader.ts';
import type { HttpResponse } from '../http/adjust.ts';
import { forWholeObject, freshenHeaders, validatorsOf } from '../http/conditional.ts';
import { parseAge, parseFreshness } from '../http/freshness.ts';
import { getHeader, type HeaderList } from '../http/headers.ts';
import { type StorageDecision, stores, suggestStorage } from '../http/storage-action.ts';
import type { Entry } from '../store/entry.ts';
import type { Transaction } from '../store/transaction.ts';
import { Commit } from './commit.ts';
import { forMethod, openEntry, propertiesOf, reportCacheState } from './deliver.ts';
import { explainMiss } from './explain.ts';
import { FillTrace } from './fill-trace.ts';
import { planStorage } from './plan.ts';
import { type Circumstances, derivePolicy } from './policy.ts';
import type {
  CacheProperties,
  CacheRequest,
  CacheResponse,
  Candidate,
  Overrides,
  ReadthroughCache,
  Verdict,
} from './types.ts';

interface Received {
  candidate: Candidate;
  body: BodyReader;
  suggested: StorageDecision;
  circumstances: Circumstances;
  revalidated: boolean;
}

/**
 * A trip to the backend for a miss or a refresh. Whoever holds it sends `suggestedHeaders`, hands the answer
 * to `receive`, and ends with `commit` or `fail`. `close` is safe at any point and releases the key.
 */
export class HttpFill {
  readonly key: string;
  readonly trace: FillTrace;
  /** The client already has its stale response. */
  readonly background: boolean;
  readonly suggestedHeaders: HeaderList;
  readonly #cache: ReadthroughCache;
  readonly #request: CacheRequest;
  readonly #transaction: Transaction | undefined;
  readonly #conditional: boolean;
  #received: Received | undefined;
  #commit: Commit | undefined;
  #closed: boolean = false;

  constructor(
    cache: ReadthroughCache,
    request: CacheRequest,
    key: string,
    transaction: Transaction | undefined,
  ) {
    this.#cache = cache;
    this.#request = request;
    this.key = key;
    this.#transaction = transaction;
    this.background = transaction?.usable ?? false;
    const validators = validatorsOf(transaction?.found?.entry.response?.headers ?? []);
    this.#conditional = validators.length > 0;
    this.suggestedHeaders = forWholeObject(request.headers, validators);
    const cause = transaction ? explainMiss(cache.store, transaction) : 'no lookup was made';
    this.trace = new FillTrace(cache, request, key, { cause, background: this.background });
  }

  /** Whether `fail` would give the stale copy. */
  get staleIfErrorAvailable(): boolean {
    return this.#couldFallBack((entry) => entry.staleIfError);
  }

  receive(response: HttpResponse): Candidate {
    if (this.#closed) {
      response.body?.cancel();
      throw new Error('The request ended before the backend answered.');
    }
    const stale = response.status === 304 && this.#conditional ? this.#transaction?.found?.entry : undefined;
    const old = stale?.response;
    const head = old ? { ...old, headers: freshenHeaders(old.headers, response.headers) } : response;
    const suggested = suggestStorage(head, old !== undefined);
    const age = parseAge(response.headers);
    const expiresIsOutdated = old?.ttlFromExpires && !parseFreshness(response.headers, age, 0).ttl;
    const { status, statusText, headers } = head;
    this.#received = {
      candidate: { status, statusText, headers, cacheable: stores(suggested.action) },
      body: response.body ?? (stale?.body ?? Body.of(NO_BYTES)).reader(),
      suggested,
      circumstances: {
        key: this.key,
        age,
        outdatedExpires: expiresIsOutdated ? getHeader(headers, 'expires') : undefined,
      },
      revalidated: old !== undefined,
    };
    return this.#received.candidate;
  }

  /** The effective properties of the candidate, were it to have these headers and overrides. */
  properties(headers: HeaderList, overrides: Overrides): CacheProperties {
    return derivePolicy(this.#cache, this.#requireResponse().circumstances, headers, overrides).properties;
  }

  /** Settles what is to be done with the response. Throws if a strict note applies. */
  commit(verdict: Verdict): Commit {
    const { candidate, body, suggested, circumstances, revalidated } = this.#requireResponse();
    const { background, trace } = this;
    const policy = derivePolicy(this.#cache, circumstances, verdict.headers, verdict.overrides);
    if (verdict.overridesBeforeHook) {
      trace.afterSend(
        candidate,
        this.properties(candidate.headers, verdict.overridesBeforeHook),
        verdict,
        policy.properties,
      );
    }
    const plan = planStorage(this.#cache, {
      suggested,
      verdict,
      policy,
      revalidated,
      background,
      length: body.remaining,
    });
    for (const code of plan.notes) trace.note(code);
    this.#commit = new Commit({
      cache: this.#cache,
      request: this.#request,
      transaction: this.#transaction,
      trace,
      received: { headers: candidate.headers, body, revalidated },
      verdict,
      policy,
      plan,
      background,
    });
    return this.#commit;
  }

  /** A callback or the send has failed. Gives the stale copy if stale-if-error covers that. */
  fail(message: string): CacheResponse | undefined {
    const found = this.staleIfErrorAvailable ? this.#transaction?.fallBackToStale() : undefined;
    this.trace.step({ step: 'error', message });
    if (!found) {
      this.close(`failed: ${message}`);
      if (this.#headerWouldCover()) this.trace.note('stale-if-error-header');
      return undefined;
    }
    const response = forMethod(this.#request.method, openEntry(found.entry, found.age));
    const result = `served stale inside stale-if-error, after: ${message}`;
    this.trace.conclude({ outcome: 'stale', stored: 'nothing', result, status: response.status });
    this.close();
    const headers = reportCacheState(this.#request.headers, response.headers, found.hits);
    return { ...response, headers, cached: true, stale: true, properties: propertiesOf(found) };
  }

  close(result: string = 'the request ended before the response was stored'): void {
    this.#closed = true;
    this.trace.conclude({
      outcome: this.#transaction?.underMarker ? 'hit-for-pass' : 'miss',
      stored: 'nothing',
      result,
    });
    if (this.#commit) this.#commit.abandon();
    else this.#received?.body.cancel();
    this.#transaction?.close();
  }

  /** Whether a stale-if-error header that this profile ignores would have covered a failure now. */
  #headerWouldCover(): boolean {
    if (this.#cache.profile.honoursStaleIfErrorHeader || this.#request.hostCaching) return false;
    return this.#couldFallBack(({ staleIfError, response }) => {
      const header = parseFreshness(response?.headers ?? [], 0, 0).staleIfError?.seconds ?? 0;
      // A window that was set in code beats the header on Fastly too.
      return response?.staleIfErrorFromCode ? staleIfError : header * 1000;
    });
  }

  /** Whether the stale copy can stand in for a failure, given its window in milliseconds. */
  #couldFallBack(windowOf: (entry: Entry) => number): boolean {
    const entry = this.#transaction?.found?.entry;
    if (!entry?.stored || this.background || this.#commit) return false;
    return entry.age(this.#cache.store.clock.now()) < entry.staleFrom + windowOf(entry);
  }

  #requireResponse(): Received {
    if (!this.#received || this.#closed) throw new Error('This fill has no backend response, or has ended.');
    return this.#received;
  }
}
