export type ProfileName = 'guide' | 'platform';

/** The points on which Fastly's guides and its JavaScript SDK (3.46) disagree. */
export interface Profile {
  name: ProfileName;
  /** Seconds, for a response with no freshness header. */
  defaultTtl: number;
  /** The request that misses gets its 206 or 304 too. */
  adjustsMisses: boolean;
  /** `bodyTransformFn` runs on a response that is not stored. */
  transformsUnstored: boolean;
  transformArgument: 'Uint8Array' | 'ArrayBuffer';
  /** A `bodyTransformFn` in the CacheOverride's init is used. */
  transformInInit: boolean;
  candidateHasIsCacheable: boolean;
  honoursStaleIfErrorHeader: boolean;
  /** A background refresh that is answered 304 sets `Age` back. */
  backgroundResetsAge: boolean;
  /** Without `--enable-http-cache`, callbacks throw and responses have no cache properties. */
  needsFlag: boolean;
}

export const PROFILES: Readonly<Record<ProfileName, Profile>> = {
  guide: {
    name: 'guide',
    defaultTtl: 120,
    adjustsMisses: true,
    transformsUnstored: true,
    transformArgument: 'Uint8Array',
    transformInInit: true,
    candidateHasIsCacheable: true,
    honoursStaleIfErrorHeader: false,
    backgroundResetsAge: false,
    needsFlag: false,
  },
  platform: {
    name: 'platform',
    defaultTtl: 3600,
    adjustsMisses: false,
    transformsUnstored: false,
    transformArgument: 'ArrayBuffer',
    transformInInit: false,
    candidateHasIsCacheable: false,
    honoursStaleIfErrorHeader: true,
    backgroundResetsAge: true,
    needsFlag: true,
  },
};
