import type {
  CacheProperties,
  Candidate,
  ErrorEvent,
  HeaderList,
  HttpRequestHead,
  InsertOptions,
  LogLevel,
  NoteCode,
  Overrides,
  ResponseHead,
  Verdict,
} from '@localpop/core';
import type { BackendDescription, ServiceCalls } from '../services/calls.ts';
import type { ErrorData } from './errors.ts';

/** Names something that the host holds for one instance. The host picks positive ones, the SDK negative ones. */
export type Handle = number;

/** A body on its way to the host: content, or the handle of a body that the host has already. */
export type Payload = string | Uint8Array | Handle;

/** A line of a stack trace, which the host maps to the app's source. */
export type Frame = string;

export interface IncomingRequest extends HttpRequestHead {
  id: number;
  body: Handle | null;
  clientAddress: string;
  serverAddress: string;
  httpVersion: string;
}

export interface OutgoingResponse extends ResponseHead {
  body: Payload | null;
  manualFraming: boolean;
}

export interface OutgoingRequest extends HttpRequestHead {
  body: Payload | null;
  backend: string;
  /** Set if that names a dynamic backend, of which the host keeps no record. */
  dynamic: BackendDescription | undefined;
  decompressGzip: boolean;
  manualFraming: boolean;
  frame: Frame | undefined;
}

/** Which backend answered, and from where. */
export interface Peer {
  backend: string;
  ip?: string;
  port?: number;
}

export interface HostResponse extends ResponseHead {
  body: Handle | null;
  peer?: Peer;
  cached?: boolean;
  stale?: boolean;
  properties?: CacheProperties;
}

/** The duty to go to the backend, with the headers that the cache suggests sending. */
export interface HostFill {
  handle: Handle;
  headers: HeaderList;
}

export interface HostLookup {
  response?: HostResponse;
  fill?: HostFill;
  leaderFailed?: boolean;
}

export interface HostCandidate extends Candidate {
  peer: Peer;
  staleIfErrorAvailable: boolean;
}

export interface HostCommitted {
  /** Absent after a background refresh. */
  response: HostResponse | undefined;
  stored: boolean;
}

/** A core cache lookup's result. Durations are in milliseconds. */
export interface HostEntry {
  handle: Handle;
  mustWrite: boolean;
  found?: {
    stale: boolean;
    age: number;
    maxAge: number;
    staleWhileRevalidate: number;
    hits: number;
    length: number | undefined;
    userMetadata: Uint8Array;
  };
}

export interface CoreAddress {
  /** Which interface asks, for the trace. */
  via: 'core' | 'simple';
  key: string;
  headers: HeaderList;
}

export interface CoreWrite extends InsertOptions {
  vary?: string[];
  surrogateKeys?: string[];
}

export interface InstanceCalls {
  respond(response: OutgoingResponse): void;
  earlyHints(headers: HeaderList): void;
  /** The instance is over. The host releases all that it still holds. */
  end(): void;
  /** Nothing but the answers to this many open calls can wake the instance. */
  idle(openCalls: number): void;
  /** `waitUntil` work or a background refresh has begun, or the last of them has ended. */
  background(running: boolean): void;
  log(level: LogLevel, message: string, endpoint?: string): void;
  reportError(during: ErrorEvent['during'], error: ErrorData): void;
  /** Throws when strict. */
  note(code: NoteCode, frame: Frame | undefined): void;
  mapStack(stack: string): string;
  includeBytes(path: string): Uint8Array;
}

export interface BodyCalls {
  /** Null at the end. */
  bodyRead(body: Handle, limit: number): Uint8Array | null;
  bodyReadAll(body: Handle): Uint8Array;
  bodyClone(body: Handle): Handle;
  bodyCancel(body: Handle): void;
  /** Makes a writer and a body under the one handle. Returns when the body has ended or is no longer wanted. */
  pipeOpen(pipe: Handle): void;
  writerAppend(writer: Handle, part: Payload): void;
  writerDrained(writer: Handle): void;
  writerClose(writer: Handle): void;
  writerAbandon(writer: Handle): void;
}

/** The SDK drives a fill and runs the app's callbacks between these calls. The host owns policy and storage. */
export interface HttpCalls {
  /** Sends without a lookup. `reportsMiss` is false for a pass; otherwise X-Cache is added, or a PURGE answered. */
  httpSend(request: OutgoingRequest, reportsMiss: boolean): HostResponse;
  httpLookup(request: HttpRequestHead, cacheKey: string | undefined): HostLookup;
  fillSend(fill: Handle, request: OutgoingRequest, afterHook: boolean): HostCandidate;
  /** In overrides, each `source` is a label, a newline and a frame. */
  fillProperties(fill: Handle, headers: HeaderList, overrides: Overrides): CacheProperties;
  /** Gives the bytes to transform if the transform is to run; `fillTransformed` then ends the fill. */
  fillCommit(fill: Handle, verdict: Verdict): HostCommitted | Uint8Array;
  fillTransformed(fill: Handle, output: Uint8Array): HostCommitted;
  /** Gives the stale copy if stale-if-error covers the failure. */
  fillFail(fill: Handle, error: ErrorData): HostResponse | undefined;
}

export interface CoreCacheCalls {
  coreLookup(address: CoreAddress): HostEntry | undefined;
  coreInsert(address: CoreAddress, options: CoreWrite, writer: Handle): void;
  /** Starts a transaction without waiting for it. */
  transactionBegin(transaction: Handle, address: CoreAddress): void;
  transactionPending(transaction: Handle): boolean;
  /** With `blocking`, throws if the wait could never end. */
  transactionWait(transaction: Handle, blocking: boolean): HostEntry;
  transactionInsert(transaction: Handle, options: CoreWrite, writer: Handle): void;
  transactionInsertAndStreamBack(transaction: Handle, options: CoreWrite, writer: Handle): HostEntry;
  transactionUpdate(transaction: Handle, options: CoreWrite): void;
  transactionCancel(transaction: Handle): void;
  entryBody(entry: Handle, range: { start?: number; end?: number }, body: Handle): void;
  /** Whether the last body that was opened has yet to be read to its end. */
  entryIsBeingRead(entry: Handle): boolean;
  entryClose(entry: Handle): void;
  purgeSurrogateKey(key: string, soft: boolean): void;
}

export interface HostCalls extends InstanceCalls, BodyCalls, HttpCalls, CoreCacheCalls, ServiceCalls {}
