import {
  type CacheProperties,
  type CacheResponse,
  type Commit,
  type HttpFill,
  HttpLookup,
  type Overrides,
  type Setting,
} from '@localpop/core';
import type {
  Handle,
  HostCandidate,
  HostCommitted,
  HostLookup,
  HostResponse,
  HttpCalls,
} from '@localpop/sdk';
import { andThen, type CallTable } from './call-table.ts';
import { answerPurge, sendToBackend, sendUncached } from './send.ts';
import type { Session } from './session.ts';

export interface OpenFill {
  fill: HttpFill;
  /** Set while the app's transform runs. */
  transforming?: Commit;
}

/** On Fastly, an app built without the HTTP cache API leaves caching to the host and learns little of it. */
function hostCaches({ app, pop }: Session): boolean {
  return !app.config.flags.httpCache && pop.profile.needsFlag;
}

function lendResponse(session: Session, response: CacheResponse): HostResponse {
  const { status, statusText, headers, cached, stale, properties } = response;
  const body = session.lend(response.body);
  return hostCaches(session)
    ? { status, statusText, headers, body }
    : { status, statusText, headers, body, cached, stale, properties };
}

/** Turns the stack frames in overrides into the app's files and lines. */
function locateOverrides(session: Session, overrides: Overrides): Overrides {
  const locate = (setting: Setting | undefined): Setting | undefined => {
    if (!setting) return undefined;
    const [label = '', frame] = setting.source.split('\n');
    const where = session.app.sources.locate(frame);
    return { seconds: setting.seconds, source: where ? `${label} at ${where}` : label };
  };
  const staleIfError = hostCaches(session) ? undefined : locate(overrides.staleIfError);
  return { ...overrides, ttl: locate(overrides.ttl), swr: locate(overrides.swr), staleIfError };
}

async function finish(
  session: Session,
  handle: Handle,
  commit: Commit,
  transformed?: Uint8Array,
): Promise<HostCommitted> {
  const { response, stored } = await commit.finish(transformed);
  session.fills.release(handle)?.fill.close();
  return { response: response && lendResponse(session, response), stored };
}

export const httpCalls: CallTable<HttpCalls> = {
  async httpSend(session, request, reportsMiss): Promise<HostResponse> {
    const { response, peer } =
      request.method === 'PURGE'
        ? { response: answerPurge(session, request), peer: undefined }
        : await sendUncached(session, request, reportsMiss);
    const state = reportsMiss && !hostCaches(session) ? false : undefined;
    return { ...response, body: session.lend(response.body), peer, cached: state, stale: state };
  },

  httpLookup(session, { method, url, headers }, cacheKey): HostLookup | Promise<HostLookup> {
    const { pop, requestId } = session;
    const lookup = new HttpLookup(pop, {
      method,
      url,
      headers,
      requestId,
      cacheKey,
      hostCaching: hostCaches(session),
    });
    const result = lookup.result();
    const forget = result instanceof Promise ? session.atEnd(() => lookup.close()) : undefined;
    if (lookup.waitsForItself && result instanceof Promise) {
      try {
        pop.notes.raise('self-collapse', { requestId, where: undefined, detail: url });
      } catch (error) {
        result.catch(() => undefined);
        lookup.close();
        throw error;
      }
    }
    return andThen(result, ({ response, fill, leaderFailed }) => {
      forget?.();
      if (session.ended) fill?.close();
      return {
        response: response && lendResponse(session, response),
        fill: fill && { handle: session.fills.add({ fill }), headers: fill.suggestedHeaders },
        leaderFailed,
      };
    });
  },

  async fillSend(session, handle, request, afterHook): Promise<HostCandidate> {
    const { fill } = session.fills.get(handle);
    fill.trace.where = session.app.sources.locate(request.frame);
    if (afterHook) fill.trace.beforeSend(fill.suggestedHeaders, request.headers);
    const { response, peer, step } = await sendToBackend(session, request);
    fill.trace.step(step);
    return { ...fill.receive(response), peer, staleIfErrorAvailable: fill.staleIfErrorAvailable };
  },

  fillProperties({ fills }, handle, headers, overrides): CacheProperties {
    return fills.get(handle).fill.properties(headers, overrides);
  },

  fillCommit(session, handle, verdict): Promise<HostCommitted | Uint8Array> {
    const open = session.fills.get(handle);
    const commit = open.fill.commit({ ...verdict, overrides: locateOverrides(session, verdict.overrides) });
    if (!commit.transforms) return finish(session, handle, commit);
    open.transforming = commit;
    // A copy, as the app may edit it and the trace is yet to show the original.
    return commit.readForTransform().then((bytes) => bytes.slice());
  },

  fillTransformed(session, handle, output): Promise<HostCommitted> {
    const open = session.fills.get(handle);
    const commit = open.transforming;
    if (!commit) throw new Error('This fill awaits no transform.');
    open.transforming = undefined;
    return finish(session, handle, commit, output);
  },

  fillFail(session, handle, { name, message }): HostResponse | undefined {
    const { fill, transforming } = session.fills.take(handle);
    if (name === 'PortabilityError') {
      fill.close(`failed: ${message}`);
      return undefined;
    }
    const stale = fill.fail(message);
    transforming?.transformFailed();
    return stale && lendResponse(session, stale);
  },
};
