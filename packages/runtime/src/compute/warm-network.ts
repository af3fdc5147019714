import { openConnections } from '../backends/connection.ts';

/** Loads the HTTP client now, so that the first miss does not wait for that. A pool connects only when it is used. */
export function warmNetwork(): void {
  const url = 'http://localhost';
  openConnections({ name: 'unused', url }, new URL(url))
    .then(({ pool }) => pool.destroy())
    .catch(() => undefined);
}
