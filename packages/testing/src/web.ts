/** Conversions between the runtime's bodies and the standard ones that tests hold. */
import { Body, type BodyReader, BodyWriter } from '@localpop/core';

export function toWebStream(body: BodyReader): ReadableStream<Uint8Array> {
  return new ReadableStream(
    {
      async pull(controller): Promise<void> {
        const chunk = await body.read();
        if (chunk) controller.enqueue(new Uint8Array(chunk));
        else controller.close();
      },
      cancel: (): void => body.cancel(),
    },
    { highWaterMark: 0 },
  );
}

export function fromWebStream(stream: ReadableStream<Uint8Array>, length?: number): BodyReader {
  const body = new Body(length);
  const result = body.reader();
  const writer = new BodyWriter(body);
  const source = stream.getReader();
  body.onUnwanted(() => void source.cancel().catch(() => undefined));
  const pump = async (): Promise<void> => {
    for (let next = await source.read(); !next.done; next = await source.read()) {
      writer.append(new Uint8Array(next.value));
      await writer.drained();
    }
    writer.close();
  };
  pump().catch((error: Error) => writer.abandon(error));
  return result;
}
