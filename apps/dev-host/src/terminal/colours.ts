import picocolors from 'picocolors';

export type Colours = ReturnType<typeof picocolors.createColors>;

/** FORCE_COLOR beats NO_COLOR, as in Node. picocolors' own guess would also colour a pipe under CI. */
export function coloursFor(stream: NodeJS.WriteStream): Colours {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return picocolors.createColors(!['0', 'false'].includes(FORCE_COLOR));
  return picocolors.createColors(Boolean(stream.isTTY) && !NO_COLOR && TERM !== 'dumb');
}
