/** Text from apps, clients and backends must not move the cursor, set colours or reorder a line. */
const UNSAFE: RegExp = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  return code > 0xff ? `\\u${code.toString(16)}` : `\\x${code.toString(16).padStart(2, '0')}`;
}

export function safeLine(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

/** Keeps line breaks and tabs. */
export function safeText(text: string): string {
  return text.replace(UNSAFE, (character) =>
    '\n\t'.includes(character) ? character : escapeCharacter(character),
  );
}

/** `JSON.stringify` leaves some control characters as they are. */
export function safeJson(value: unknown): string {
  return JSON.stringify(value).replace(
    UNSAFE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
