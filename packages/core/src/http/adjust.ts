import type { BodyReader } from '../body/reader.ts';
import { ifRangeHolds, isNotModified } from './conditional.ts';
import { getHeader, type HeaderList, overlayHeaders, type ResponseHead, withoutHeaders } from './headers.ts';
import { parseRange } from './range.ts';

export interface HttpResponse extends ResponseHead {
  body: BodyReader | null;
}

export interface HttpRequestHead {
  method: string;
  url: string;
  headers: HeaderList;
}

/**
 * Turns a whole 200 into the 304, 206 or 416 that the client's request calls for; returns any other as it is.
 * A range needs the body's length, so where that is unknown this waits for up to `bufferLimit` bytes.
 */
export function adjustForClient(
  request: HttpRequestHead,
  response: HttpResponse,
  bufferLimit: number,
): HttpResponse | Promise<HttpResponse> {
  if (response.status !== 200) return response;
  const { body, headers } = response;
  if (isNotModified(request.headers, headers)) {
    body?.cancel();
    return {
      status: 304,
      statusText: 'Not Modified',
      headers: withoutHeaders(headers, 'content-length'),
      body: null,
    };
  }
  const range = request.method === 'GET' ? getHeader(request.headers, 'range') : undefined;
  if (range === undefined || !body || !ifRangeHolds(request.headers, headers)) return response;
  if (body.remaining !== undefined) return cut(response, body, range);
  return body.buffer(bufferLimit).then(() => cut(response, body, range));
}

function cut(response: HttpResponse, body: BodyReader, rangeHeader: string): HttpResponse {
  const length = body.remaining;
  const range = length === undefined ? undefined : parseRange(rangeHeader, length);
  if (range === undefined) return response;
  const satisfiable = range !== 'unsatisfiable';
  const [start, end] = satisfiable ? [range.first, range.last + 1] : [0, 0];
  return {
    status: satisfiable ? 206 : 416,
    statusText: satisfiable ? 'Partial Content' : 'Range Not Satisfiable',
    headers: overlayHeaders(response.headers, [
      ['content-range', `bytes ${satisfiable ? `${start}-${end - 1}` : '*'}/${length}`],
      ['content-length', String(end - start)],
    ]),
    body: body.slice(start, end),
  };
}
