import { type BodyReader, concatBytes } from '@localpop/core';
import type { BackendRequest } from '@localpop/runtime';

/** A request as it reached a backend. */
export interface RecordedRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Headers;
  /** As text: empty if there is none, and of a streamed upload what has arrived so far. */
  readonly body: string;
  readonly bytes: Uint8Array;
  /** The body, once all of it has arrived. */
  text(): Promise<string>;
}

/** Takes what is there at once, so that a body which is complete is recorded before the mock is called. */
async function collect(reader: BodyReader, chunks: Uint8Array[]): Promise<void> {
  for (let chunk = reader.poll(); chunk; chunk = reader.poll()) chunks.push(chunk);
  for await (const chunk of reader) chunks.push(chunk);
}

/** Reads the body beside whoever answers the request, and holds neither up. */
export function record({ method, headers, body }: BackendRequest, url: string): RecordedRequest {
  const chunks: Uint8Array[] = [];
  const complete = body ? collect(body.clone(), chunks) : Promise.resolve();
  complete.catch(() => undefined);
  const text = (): string => new TextDecoder().decode(concatBytes(chunks));
  const fields = { method, url, headers: new Headers(headers as [string, string][]) };
  return Object.defineProperties(fields, {
    body: { get: text, enumerable: true },
    bytes: { get: (): Uint8Array => concatBytes(chunks) },
    text: { value: (): Promise<string> => complete.then(text) },
  }) as RecordedRequest;
}
