export type { CacheEvent, ErrorEvent, LogEvent, NoteEvent } from '@localpop/core';
export * from './cdn/index.ts';
export { type CreatePopOptions, createPop, type TestPop } from './create-pop.ts';
export type { BackendMock, MockBackend, RecordedRequest } from './mock-backends.ts';
