import { resolve } from 'node:path';
import {
  BodyReader,
  type CacheEvent,
  type ErrorEvent,
  type LogEvent,
  type MovableClock,
  type NoteEvent,
  toHeaderList,
} from '@localpop/core';
import {
  type ComputeOptions,
  type ComputeService,
  configFromOverrides,
  loadProject,
  Pop,
  type PopOptions,
  type ProjectOverrides,
  type PurgeRequest,
  startBundledApp,
  startHandler,
} from '@localpop/runtime';
import type { Handler } from '@localpop/sdk';
import { type BackendMock, MockBackend } from './mock-backends.ts';
import { fromWebStream, toWebStream } from './web.ts';

export interface CreatePopOptions
  extends Omit<PopOptions, 'intercept' | 'offline'>,
    ComputeOptions,
    Omit<ProjectOverrides, 'backends'> {
  entry?: string;
  dir?: string;
  handler?: Handler;
  backends?: Record<string, BackendMock>;
}

export class TestPop {
  readonly #pop: Pop;
  readonly #service: ComputeService;
  readonly backend: (name: string) => MockBackend;

  constructor(pop: Pop, service: ComputeService, backend: (name: string) => MockBackend) {
    this.#pop = pop;
    this.#service = service;
    this.backend = backend;
  }

  get clock(): MovableClock {
    return this.#pop.clock;
  }

  get trace(): CacheEvent[] {
    return this.#pop.journal.history('cache');
  }

  get logs(): LogEvent[] {
    return this.#pop.journal.history('log');
  }

  get notes(): NoteEvent[] {
    return this.#pop.journal.history('note');
  }

  get errors(): ErrorEvent[] {
    return this.#pop.journal.history('error');
  }

  async fetch(input: string, init?: RequestInit): Promise<Response> {
    const request = new Request(new URL(input, 'http://localhost'), init);
    const { status, statusText, headers, body } = await this.#pop.handle({
      method: request.method,
      url: request.url,
      headers: toHeaderList(request.headers),
      body: request.body && fromWebStream(request.body),
      clientAddress: '127.0.0.1',
      serverAddress: '127.0.0.1',
      httpVersion: '1.1',
    }).response;
    const content = body instanceof BodyReader ? toWebStream(body) : body;
    return new Response(content, { status, statusText, headers: headers as [string, string][] });
  }

  run<Result>(work: () => Result): Promise<Awaited<Result>> {
    const instance = this.#service.openInstance();
    const result = instance.run(async () => work()) as Promise<Awaited<Result>>;
    instance.hold(Promise.allSettled([result]), 'handler');
    return result;
  }

  async settle(): Promise<void> {
    const failures = await this.#pop.background.settle();
    if (failures.length > 0) throw failures.length === 1 ? failures[0] : new AggregateError(failures);
  }

  purge(request: PurgeRequest): number {
    return this.#pop.purge(request, 'http://localhost');
  }

  dispose(): Promise<void> {
    return this.#pop.dispose();
  }
}

export async function createPop(options: CreatePopOptions = {}): Promise<TestPop> {
  const mocks = new Map(
    Object.entries(options.backends ?? {}).map(([name, mock]) => [name, new MockBackend(mock)]),
  );
  const backend = (name: string): MockBackend => {
    const mock = mocks.get(name) ?? new MockBackend();
    mocks.set(name, mock);
    return mock;
  };
  const pop = new Pop({
    ...options,
    offline: true,
    intercept: (to, request, next) => backend(to.name).send(to, request, next),
  });
  const urls = Object.entries(options.backends ?? {}).map(([name, mock]) => {
    return [
      name,
      { url: typeof mock === 'string' || mock instanceof URL ? String(mock) : 'http://mock.localhost' },
    ];
  });
  const overrides = { ...options, backends: Object.fromEntries(urls) };
  const dir = resolve(options.dir ?? '.');
  const bundled = !options.handler && (options.entry !== undefined || options.dir !== undefined);
  const entry = options.entry && resolve(dir, options.entry);
  const project =
    bundled || options.dir ? await loadProject({ dir, entry, needsEntry: bundled, overrides }) : undefined;
  const service =
    bundled && project?.entry
      ? (await startBundledApp(pop, project, project.entry, options)).service
      : startHandler(
          pop,
          project ?? configFromOverrides(dir, overrides),
          options.handler ?? (() => undefined),
          options,
        );
  pop.deploy(service);
  return new TestPop(pop, service, backend);
}
