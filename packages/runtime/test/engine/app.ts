import { createPop } from 'localpop/testing';
import { atEnd, tempProject } from '../../../../test/support/index.ts';

export async function startApp(source, options = {}) {
  const pop = await createPop({ dir: tempProject({ 'index.js': source }), entry: 'index.js', ...options });
  atEnd(() => pop.dispose());
  return pop;
}

/**
 * Serves each route's code as the body of an async function, and gives a function that calls a route. The result
 * comes back as JSON, and what is thrown as text.
 */
export async function startRoutes(routes, topLevel = '', options = {}) {
  const table = Object.entries(routes).map(([name, code]) => `"/${name}": async (event) => { ${code}\n}`);
  const pop = await startApp(
    `${topLevel}
    const routes = { ${table.join(',\n')} };
    addEventListener('fetch', (event) => event.respondWith(
      routes[new URL(event.request.url).pathname](event).then((value) => Response.json(value ?? null), (error) => Response.json(String(error))),
    ));`,
    options,
  );
  const call = async (name, init) => (await pop.fetch(`/${name}`, init)).json();
  return Object.assign(call, { pop });
}

/** One app for a table of `[title, code, expected]`. */
export async function startCases(cases, topLevel) {
  const call = await startRoutes(Object.fromEntries(cases.map(([, code], index) => [index, code])), topLevel);
  return (code) => call(cases.findIndex((row) => row[1] === code));
}
