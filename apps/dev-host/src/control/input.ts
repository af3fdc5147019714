/** Reads and checks what a control request carries. */
import { Buffer } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import type { CacheStore } from '@localpop/core';
import type { Pop } from '@localpop/runtime';
import type { Context } from 'hono';
import { Refusal } from './refusal.ts';

export type ControlEnv = { Bindings: HttpBindings };
export type ControlContext = Context<ControlEnv>;

const MAX_BODY_BYTES: number = 1024 * 1024;

/** The rest of a body that is too large is read and dropped, so that the client gets to see the answer. */
function readText(incoming: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else reject(new Refusal(413, 'The body is over the limit of 1 MiB. Send less in one request.'));
    });
    incoming.on('end', () => resolve(new TextDecoder().decode(Buffer.concat(chunks))));
    incoming.on('error', () => reject(new Refusal(400, 'The body was cut short. Send the request again.')));
  });
}

/** The body as a JSON object, whatever its content type says: `curl -d` calls it a form. No body is `{}`. */
export async function readObject(context: ControlContext, example: string): Promise<Record<string, unknown>> {
  const text = await readText(context.env.incoming);
  let value: unknown;
  try {
    value = JSON.parse(text.trim() || '{}');
  } catch (error) {
    throw new Refusal(
      400,
      `The body is not JSON (${(error as Error).message}). Send, for example, ${example}.`,
    );
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return { ...value };
  throw new Refusal(400, `The body must be a JSON object. Send, for example, ${example}.`);
}

export function wholeNumber(context: ControlContext, name: string): number | undefined {
  const text = context.req.query(name);
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new Refusal(400, `"${name}" is ${JSON.stringify(text)}. Give a whole number of 0 or more.`);
}

export function oneOf<Choice extends string>(
  context: ControlContext,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const text = context.req.query(name);
  if (text === undefined || choices.includes(text as Choice)) return text as Choice | undefined;
  throw new Refusal(400, `"${name}" is ${JSON.stringify(text)}. Give one of ${choices.join(', ')}.`);
}

/** The POP's own store, or with `tier=shield` that of a CDN service's shield. */
export function chosenStore({ store }: Pop, context: ControlContext): CacheStore {
  if (oneOf(context, 'tier', ['edge', 'shield']) !== 'shield') return store;
  if (store.upstream) return store.upstream;
  throw new Refusal(404, 'There is no shield. Leave "tier" out, or start localpop cdn with --shield.');
}

/** Whether the caller asks for the values of credential headers. */
export function reveals(context: ControlContext): boolean {
  const choice = oneOf(context, 'reveal', ['1', 'true', '0', 'false']);
  return choice === '1' || choice === 'true';
}
