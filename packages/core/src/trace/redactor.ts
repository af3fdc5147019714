/** Shorter values would match ordinary words and digits all over the trace. */
const MIN_SECRET_LENGTH: number = 4;
/** Fields whose values come from a fixed vocabulary that readers switch on. */
const VOCABULARY: ReadonlySet<string> = new Set([
  ...['type', 'cache', 'outcome', 'stored', 'step', 'kind', 'level', 'source', 'during', 'code', 'by'],
]);

/** Replaces the secrets that it has been told of, wherever they stand. */
export class Redactor {
  #secrets: string[] = [];

  add(secret: string): void {
    const text = secret.trim();
    if (text.length < MIN_SECRET_LENGTH || this.#secrets.includes(text)) return;
    const forms = [text, encodeURIComponent(text), JSON.stringify(text).slice(1, -1)];
    this.#secrets = [...new Set([...this.#secrets, ...forms])].sort((a, b) => b.length - a.length);
  }

  /** Plain data with the secrets taken out of its strings. The argument is left as it is. */
  redact<Value>(value: Value): Value {
    return this.#secrets.length === 0 ? value : (this.#walk(value) as Value);
  }

  #walk(value: unknown): unknown {
    if (typeof value === 'string') {
      return this.#secrets.reduce((text, secret) => text.replaceAll(secret, '[secret]'), value);
    }
    if (Array.isArray(value)) return value.map((item) => this.#walk(item));
    if (typeof value !== 'object' || value === null) return value;
    const fields = Object.entries(value);
    return Object.fromEntries(
      fields.map(([name, item]) => [name, VOCABULARY.has(name) ? item : this.#walk(item)]),
    );
  }
}
