/** The field names in a Vary header or an app's list, in their order and case, each once. */
export function parseVary(value: string | undefined): string[] {
  const names = new Map<string, string>();
  for (const name of value?.split(/[\s,]+/) ?? []) {
    if (name && !names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  }
  return [...names.values()];
}
