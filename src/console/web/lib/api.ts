import { PAGE_HEADER, REFRESH } from '../../shapes/page-header.js';

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Sent to the window when the server no longer knows the session. */
export const SIGNED_OUT = 'signed-out';

export interface Call {
  readonly method?: 'GET' | 'POST' | 'DELETE';
  /** A file is sent as it is, and anything else as JSON. */
  readonly body?: object;
  readonly signal?: AbortSignal;
  readonly isRefresh?: boolean;
}

export async function call<T>(path: string, options: Call = {}): Promise<T> {
  const response = await send(path, options);
  return (response.status === 204 ? undefined : await response.json()) as T;
}

/** Saves a small file that the gateway makes on request, and may refuse. */
export async function download(path: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await send(path, {})).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

async function send(path: string, { body, method, signal, isRefresh }: Call): Promise<Response> {
  const headers = new Headers({ [PAGE_HEADER]: isRefresh ? REFRESH : 'page' });
  if (body)
    headers.set('content-type', body instanceof File ? 'application/octet-stream' : 'application/json');
  const content = body instanceof File ? body : body && JSON.stringify(body);
  const request = { method: method ?? (body ? 'POST' : 'GET'), headers, body: content, signal };
  const response = await fetch(`/api${path}`, request).catch(() => {
    throw new ApiError(0, 'the gateway does not answer');
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== '/session') dispatchEvent(new Event(SIGNED_OUT));
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new ApiError(response.status, error ?? `the gateway answered ${response.status}`);
}

/** Adds a query string to a path, leaving out empty values. */
export function withQuery(path: string, values: Record<string, string | number | undefined>): string {
  const query = new URLSearchParams();
  for (const [key, value] of Object.entries(values)) if (value) query.set(key, String(value));
  return query.size > 0 ? `${path}?${query}` : path;
}
