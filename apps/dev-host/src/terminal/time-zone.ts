const USER_ZONE: string | undefined = process.env.TZ;

/** Fastly's dates are in UTC. Threads have their process's time zone, so call this before the first starts. */
export function useUtc(): void {
  process.env.TZ = 'UTC';
}

/** The environment for a program that is the user's own, such as a browser. */
export function userEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, TZ: USER_ZONE };
}
