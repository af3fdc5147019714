import { Body, contentLength, toHeaderList } from '@localpop/core';
import type { Backend, BackendRequest, BackendResponse, Send } from '@localpop/runtime';
import { fromWebStream } from './web.ts';

type MockFunction = (request: Request) => Response | Promise<Response>;
export type BackendMock = MockFunction | { fetch: MockFunction } | string | URL;

export interface RecordedRequest {
  method: string;
  url: string;
  headers: Headers;
  body: string;
}

export class MockBackend {
  readonly requests: RecordedRequest[] = [];
  readonly #answer: MockFunction | undefined;

  constructor(mock?: BackendMock) {
    if (typeof mock === 'function') this.#answer = mock;
    else if (typeof mock === 'object' && 'fetch' in mock) this.#answer = (request) => mock.fetch(request);
  }

  async send(backend: Backend, request: BackendRequest, next: Send): Promise<BackendResponse> {
    const { method, url } = request;
    const headers = new Headers(request.headers as [string, string][]);
    const bytes = await request.body?.bytes();
    this.requests.push({ method, url, headers, body: new TextDecoder().decode(bytes) });
    if (!this.#answer) return next(backend, { ...request, body: bytes ? Body.of(bytes).reader() : null });
    const response = await this.#answer(new Request(url, { method, headers, body: bytes }));
    const fields = toHeaderList(response.headers);
    const body = response.body && fromWebStream(response.body, contentLength(fields));
    return { status: response.status, statusText: response.statusText, headers: fields, body };
  }
}
