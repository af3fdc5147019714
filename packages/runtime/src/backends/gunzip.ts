import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { Body, getHeader, withoutHeaders } from '@localpop/core';
import type { BackendResponse } from './types.ts';

/** Decompresses a gzip response as it arrives, and leaves any other as it is. */
export function gunzipResponse(response: BackendResponse): BackendResponse {
  const source = response.body;
  if (!source || !/^(x-)?gzip$/i.test(getHeader(response.headers, 'content-encoding') ?? '')) return response;
  const plain = new Body();
  const body = plain.reader();
  plain.onUnwanted(() => source.cancel());
  const collect = async (chunks: AsyncIterable<Uint8Array>): Promise<void> => {
    for await (const chunk of chunks) {
      if (!plain.arriving) return;
      if (!plain.write(chunk)) await new Promise<void>((resolve) => plain.onDrain(resolve));
    }
  };
  pipeline(source, createGunzip(), collect).then(
    () => plain.end(),
    (error: Error) => plain.fail(error),
  );
  return {
    ...response,
    headers: withoutHeaders(response.headers, 'content-encoding', 'content-length'),
    body,
  };
}
