// The client of Carewire's HTTP APIs. A failure is always an ApiError.
import { hasStatus, send, unreachable } from "./http";
import { accessToken, renewToken } from "./session";

export interface Options {
  /** Parameters that are undefined or empty are left out. */
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string>;
  /** Sends no token. */
  anonymous?: boolean;
  /** In milliseconds, for the whole exchange. */
  timeout?: number;
  /** Lets the request outlive the page. */
  keepalive?: boolean;
}

/** Builds a path in which each value is one segment: path`/api/v1/users/${id}/tasks`. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

function withQuery(address: string, query: Options["query"] = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${address}?${text}` : address;
}

/** Sends a request, and once more with a new token if the first is refused. A string goes as it is. */
export async function request(method: string, address: string, body?: unknown, options: Options = {}) {
  const raw = body === undefined || typeof body === "string";
  const attempt = (token?: string) => {
    const headers = new Headers(options.headers);
    if (token) headers.set("Authorization", `Bearer ${token}`);
    if (!raw) headers.set("Content-Type", "application/json");
    const init = { method, headers, body: raw ? body : JSON.stringify(body), keepalive: options.keepalive };
    return send(withQuery(address, options.query), init, options.timeout);
  };
  if (options.anonymous) return attempt();

  const token = await accessToken();
  try {
    return await attempt(token);
  } catch (error) {
    if (hasStatus(error, 401)) return attempt(await renewToken(token));
    throw error;
  }
}

/** Reads a JSON body. An empty one is undefined. */
export async function readBody<T>(response: Response): Promise<T> {
  const text = await response.text().catch(unreachable);
  return (text ? JSON.parse(text) : undefined) as T;
}

function withBody(method: string) {
  return async <T = void>(address: string, body?: unknown, options?: Options) =>
    readBody<T>(await request(method, address, body, options));
}

export const api = {
  get: async <T>(address: string, options?: Options) => readBody<T>(await request("GET", address, undefined, options)),
  post: withBody("POST"),
  put: withBody("PUT"),
  patch: withBody("PATCH"),
  delete: withBody("DELETE"),
};
