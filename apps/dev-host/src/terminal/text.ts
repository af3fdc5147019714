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
