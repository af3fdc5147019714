import type { ServiceConfig } from '../config.ts';
import type { Backend } from './types.ts';

/** The backend that a request without one gets. A backend named after the URL's host catches it. */
export function dynamicBackend({ backends }: ServiceConfig, requestUrl: string): Backend {
  const { protocol, origin, host, hostname } = new URL(requestUrl);
  if (protocol !== 'http:' && protocol !== 'https:') {
    throw new TypeError(`fetch cannot reach a ${protocol} URL. Backends speak http and https.`);
  }
  const name = !backends.has(host) && backends.has(hostname) ? hostname : host;
  return { url: origin, overrideHost: host, ...backends.get(name), name };
}

export function namedBackend({ backends }: ServiceConfig, name: string): Backend | undefined {
  const config = backends.get(name);
  return config && { ...config, name };
}

/** The remedy for a backend that does not exist. The app's own error has only Fastly's words. */
export function explainUnknownBackend({ backends, setupOnlyBackends }: ServiceConfig, name: string): string {
  const cause = setupOnlyBackends.includes(name)
    ? `Backend "${name}" is declared only under [setup] in fastly.toml, which is for deploying.`
    : `There is no backend "${name}" (${backends.size > 0 ? `known: ${[...backends.keys()].join(', ')}` : 'none is declared'}).`;
  return `${cause} Add [local_server.backends.${name}] with a url to fastly.toml, or pass --backend ${name}=URL.`;
}
