const BASE: string = `${location.pathname.replace(/\/$/, '')}/api/`;
const TOKEN: string | null = new URLSearchParams(location.search).get('token');

/** The server answered, and said no. */
export class ApiError extends Error {}

/** Calls the control API: a GET, or with a body a POST. */
export async function callApi<Result>(path: string, body?: object): Promise<Result> {
  const response = await fetch(BASE + path, {
    method: body ? 'POST' : 'GET',
    headers: TOKEN ? { authorization: `Bearer ${TOKEN}` } : {},
    body: body && JSON.stringify(body),
  });
  const answer: unknown = await response.json();
  if (!response.ok) throw new ApiError((answer as { error: string }).error);
  return answer as Result;
}

export function explainFailure(error: unknown): string {
  return error instanceof ApiError ? error.message : 'localpop does not answer. Is it still running?';
}
