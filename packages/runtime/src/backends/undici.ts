/** The two parts of undici that we use. Its entry point loads fetch, WebSocket and more, in four times the time. */
import type * as Undici from 'undici';
// @ts-expect-error: only the entry point has types. The build bundles this very version.
import connect from 'undici/lib/core/connect.js';
// @ts-expect-error: as above.
import pool from 'undici/lib/dispatcher/pool.js';

export const buildConnector: typeof Undici.buildConnector = connect;
export const Pool: typeof Undici.Pool = pool;
