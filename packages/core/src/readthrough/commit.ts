import { Body } from '../body/body.ts';
import { formatBytes } from '../body/bytes.ts';
import type { BodyReader } from '../body/reader.ts';
import { adjustForClient, type HttpResponse } from '../http/adjust.ts';
import { type HeaderList, isBodilessStatus, withHeader, withoutHeaders } from '../http/headers.ts';
import { markerLifetime, type StorageDecision, stores } from '../http/storage-action.ts';
import type { Entry, WriteOptions } from '../store/entry.ts';
import { MAX_OBJECT_BYTES } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import { inSeconds } from '../trace/describe.ts';
import type { BodyPreview, Stored } from '../trace/events.ts';
import { previewBody } from '../trace/preview.ts';
import { forMethod, openEntry, reportCacheState } from './deliver.ts';
import { checkEncoding } from './encoding-check.ts';
import { describeLifetime, type FillTrace } from './fill-trace.ts';
import { type Plan, tooLarge } from './plan.ts';
import { type Policy, toWriteOptions } from './policy.ts';
import { watchSize } from './size-watch.ts';
import type { CacheRequest, CacheResponse, ReadthroughCache, Verdict } from './types.ts';

const PREVIEW_BYTES: number = 4096;

interface CommitInput {
  cache: ReadthroughCache;
  request: CacheRequest;
  transaction: Transaction | undefined;
  trace: FillTrace;
  received: { headers: HeaderList; body: BodyReader; revalidated: boolean };
  verdict: Verdict;
  policy: Policy;
  plan: Plan;
  background: boolean;
}

export interface Committed {
  /** Absent after a background refresh, which has no client. */
  response: CacheResponse | undefined;
  stored: boolean;
}

/**
 * Carries out a plan: `finish()`, or if it `transforms`, `readForTransform()` and then `finish(output)`.
 *
 * In the foreground the write begins at once, so that waiters wake and stream. In the background it waits
 * for the whole body, so that a failure leaves the stale entry as it was.
 */
export class Commit {
  readonly #input: CommitInput;
  #transformInput: Uint8Array | undefined;
  /** Set while waiters hold an entry whose body the transform has yet to make. */
  #early: { entry: Entry; body: Body; reader: BodyReader } | undefined;
  #finished: boolean = false;

  constructor(input: CommitInput) {
    this.#input = input;
  }

  get transforms(): boolean {
    const { plan, background } = this.#input;
    return plan.transforms && (!background || stores(plan.action));
  }

  async readForTransform(): Promise<Uint8Array> {
    const { plan, background, received, transaction } = this.#input;
    if (!stores(plan.action)) this.#skip(plan);
    else if (!background && transaction) {
      const body = new Body();
      this.#early = { body, reader: body.reader(), entry: transaction.insert(this.#writeOptions(), body) };
    }
    try {
      this.#transformInput = await received.body.bytes(MAX_OBJECT_BYTES);
      return this.#transformInput;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new RangeError(
        `bodyTransformFn takes at most ${formatBytes(MAX_OBJECT_BYTES)}. Fetch this body without it.`,
      );
    }
  }

  /** Raises the notes that explain why a transform may have thrown. */
  transformFailed(): void {
    this.#checkEncoding(undefined);
  }

  async finish(transformed?: Uint8Array): Promise<Committed> {
    const { cache, plan, background, received, trace } = this.#input;
    let body = received.body;
    if (transformed) {
      this.#checkEncoding(transformed);
      if (stores(plan.action) && transformed.length > MAX_OBJECT_BYTES) trace.note('object-too-large');
      const preview = (bytes: Uint8Array): BodyPreview =>
        previewBody(Body.of(bytes), PREVIEW_BYTES, cache.journal.secrets);
      trace.step({
        step: 'transform',
        before: preview(this.#transformInput ?? transformed),
        after: preview(transformed),
      });
      this.#early?.body.write(transformed);
      this.#early?.body.end();
      body = this.#early?.reader ?? Body.of(transformed).reader();
    }
    if (plan.action === 'insert' && body.remaining === undefined) watchSize(cache, trace, body.body);
    if (background && stores(plan.action)) {
      await body.buffer(cache.store.maxObjectBytes);
      if (body.body.error) throw body.body.error;
    }
    const entry = stores(plan.action) ? this.#write(body) : undefined;
    const stored = entry ? this.#concludeWritten(entry) : this.#concludeSkipped();
    this.#finished = true;
    const whole = entry
      ? openEntry(entry, entry.initialAge)
      : this.#unstored(body, transformed !== undefined);
    if (body !== whole.body) body.cancel();
    if (background) whole.body?.cancel();
    return { response: background ? undefined : await this.#deliver(whole), stored };
  }

  /** Does nothing once finished. */
  abandon(): void {
    if (this.#finished) return;
    this.#early?.body.fail(
      new Error('The request that was filling this entry failed in its bodyTransformFn.'),
    );
    this.#input.received.body.cancel();
  }

  #checkEncoding(output: Uint8Array | undefined): void {
    const { received, verdict, trace } = this.#input;
    if (!this.#transformInput) return;
    const input = { headers: received.headers, bytes: this.#transformInput };
    for (const code of checkEncoding(input, output && { headers: verdict.headers, bytes: output }))
      trace.note(code);
  }

  #writeOptions(): WriteOptions {
    const { cache, request, transaction, verdict, policy, plan, background } = this.#input;
    const keepsAge = plan.action === 'update' && background && !cache.profile.backgroundResetsAge;
    const oldAge = keepsAge ? transaction?.found?.entry.age(cache.store.clock.now()) : undefined;
    return {
      ...toWriteOptions(
        oldAge === undefined ? policy.properties : { ...policy.properties, age: oldAge / 1000 },
      ),
      response: {
        url: request.url,
        status: verdict.status,
        statusText: verdict.statusText,
        headers: plan.transforms ? withoutHeaders(verdict.headers, 'content-length') : verdict.headers,
        ttlSource: policy.ttlSource,
        swrSource: policy.swrSource,
        ttlFromExpires: policy.ttlKind === 'expires',
        staleIfErrorFromCode: verdict.overrides.staleIfError !== undefined,
      },
    };
  }

  #write({ body }: BodyReader): Entry | undefined {
    const { transaction, plan } = this.#input;
    if (this.#early) return this.#early.entry;
    const options = this.#writeOptions();
    return plan.action === 'update' ? transaction?.update(options) : transaction?.insert(options, body);
  }

  /** Releases the waiters: all together behind a marker, else one to lead. */
  #skip({ action }: StorageDecision): void {
    const { transaction, policy } = this.#input;
    if (!transaction?.mustWrite) return;
    const { vary, surrogateKeys } = toWriteOptions(policy.properties);
    const maxAge = markerLifetime(policy.properties.ttl) * 1000;
    if (action === 'record-uncacheable') transaction.insert({ maxAge, vary, surrogateKeys }, undefined);
    else transaction.cancel();
  }

  #concludeWritten(entry: Entry): boolean {
    const { plan, policy } = this.#input;
    const because = plan.reason ? `, as ${plan.reason}` : '';
    if (entry.stored && plan.action === 'update')
      this.#conclude('update', `kept after a 304 ${describeLifetime(policy)}`);
    else if (entry.stored) this.#conclude('object', `stored ${describeLifetime(policy)}${because}`);
    else this.#conclude('nothing', `not stored: ${this.#whyLost(entry)}`);
    return entry.stored;
  }

  #whyLost(entry: Entry): string | undefined {
    const { cache } = this.#input;
    if (!cache.store.fits(entry)) return tooLarge(cache).reason;
    return entry.body?.error ? 'its body failed' : 'it was purged or evicted meanwhile';
  }

  #concludeSkipped(): boolean {
    const { plan, policy, transaction } = this.#input;
    this.#skip(plan);
    const marks = plan.action === 'record-uncacheable' && transaction !== undefined;
    const marker = marks ? `; hit-for-pass for ${inSeconds(markerLifetime(policy.properties.ttl))}` : '';
    this.#conclude(marks ? 'marker' : 'nothing', `not stored: ${plan.reason}${marker}`);
    return false;
  }

  #conclude(stored: Stored, result: string): void {
    const { trace, received, transaction, verdict, policy } = this.#input;
    const outcome = received.revalidated ? 'revalidated' : transaction?.underMarker ? 'hit-for-pass' : 'miss';
    trace.conclude({ outcome, stored, result, status: verdict.status, policy });
  }

  #unstored(body: BodyReader, transformed: boolean): HttpResponse {
    const { status, statusText, headers } = this.#input.verdict;
    return {
      status,
      statusText,
      headers: transformed ? withHeader(headers, 'content-length', String(body.remaining)) : headers,
      body: isBodilessStatus(status) ? null : body,
    };
  }

  async #deliver(whole: HttpResponse): Promise<CacheResponse> {
    const { cache, request, plan, policy, trace } = this.#input;
    const alwaysAdjusts = plan.action === 'update' || request.hostCaching;
    const adjusts = alwaysAdjusts || cache.profile.adjustsMisses;
    const adjusted = adjusts ? await adjustForClient(request, whole, cache.store.maxObjectBytes) : whole;
    try {
      if (adjusted !== whole && !alwaysAdjusts) trace.note('adjusted-miss');
    } catch (error) {
      adjusted.body?.cancel();
      throw error;
    }
    const headers = reportCacheState(request.headers, adjusted.headers, 0);
    return {
      ...forMethod(request.method, adjusted),
      headers,
      cached: false,
      stale: false,
      properties: policy.properties,
    };
  }
}
