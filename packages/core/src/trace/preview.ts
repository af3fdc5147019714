import type { Body } from '../body/body.ts';
import { concatBytes } from '../body/bytes.ts';
import type { BodyPreview } from './events.ts';
import type { Redactor } from './redactor.ts';

const MAX_SECRET_BYTES: number = 64 * 1024;

/** Up to `limit` bytes of what has arrived, as text if it is text. It never waits. */
export function previewBody(body: Body, limit: number, secrets: Redactor): BodyPreview {
  const { size } = body;
  const truncated = size > limit;
  // Reaches past the preview's end, so that a secret which stands across it is still recognised.
  const reader = body.reader(0, Math.min(size, limit + MAX_SECRET_BYTES));
  const chunks: Uint8Array[] = [];
  for (let chunk = reader.poll(); chunk; chunk = reader.poll()) chunks.push(chunk);
  reader.cancel();
  const start = concatBytes(chunks);
  const text = new TextDecoder().decode(start.subarray(0, limit), { stream: truncated });
  if (text.includes('\uFFFD') || text.includes('\0')) return { size, truncated };
  if (!truncated) return { size, truncated, text };
  const [cut, whole] = secrets.redact([text, new TextDecoder().decode(start)] as const);
  let agreed = 0;
  while (agreed < cut.length && cut[agreed] === whole[agreed]) agreed++;
  return { size, truncated, text: cut.slice(0, agreed) };
}
