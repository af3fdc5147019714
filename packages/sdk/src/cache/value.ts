import { toBytes } from '@localpop/core';
import type { Handle } from '../host/calls.ts';
import { copyBytes } from '../http/body.ts';
import { isHostBody, isUnusable, takeContent, UNUSABLE_STREAM } from '../http/streams.ts';
import { toText } from '../idl.ts';

/**
 * Reads a value for a cache or a store, which take bytes, text and streams that the host backs.
 * @param action Ends Fastly's message for a stream made in JavaScript.
 */
export function readValue(value: unknown, action: string): Uint8Array | Handle {
  if (!(value instanceof ReadableStream)) return copyBytes(value) ?? toBytes(toText(value));
  if (isUnusable(value)) throw new TypeError(UNUSABLE_STREAM);
  const content = takeContent(value);
  if (content === undefined)
    throw new TypeError(`Content-provided streams are not yet supported for ${action}`);
  return isHostBody(content) ? content.handle : toBytes(content);
}
