/** Stands for an export that resolves but is not emulated. */
export function notEmulated(...names: string[]): Record<string, unknown> {
  const refusal = (name: string): unknown =>
    new Proxy(class {}, {
      apply(): never {
        throw new Error(`localpop does not emulate ${name}.`);
      },
      construct(): never {
        throw new Error(`localpop does not emulate ${name}.`);
      },
    });
  return Object.fromEntries(names.map((name) => [name, refusal(name)]));
}
