import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';

/** What every part of the page shares. */
export interface Session {
  /** The values of credential headers are shown. */
  reveal: boolean;
  /** Rises after each action, so that what is on show is loaded again. */
  version: number;
  /** Posts to the control API, and announces the result or the failure. */
  act<Result>(path: string, body: object, describe: (result: Result) => string): Promise<void>;
  /** Goes to the entries that match. */
  findEntries(search: string): void;
}

export const SessionContext: Context<Session | undefined> = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return useContext(SessionContext) as Session;
}
