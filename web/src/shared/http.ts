/** A request that failed. The status is 0 if no answer came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    description: string,
  ) {
    super(description);
  }

  /** The field that the server found fault with, if it named one. */
  get field(): string | undefined {
    return /^(\w+): /.exec(this.message)?.[1];
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is ApiError {
  return error instanceof ApiError && statuses.includes(error.status);
}

/** Reports whether trying again later may help. */
export function isTransient(error: unknown): boolean {
  return hasStatus(error, 0, 429, 502, 503, 504);
}

/** Is fetch with a deadline, which throws an ApiError unless the answer is a success. */
export async function send(path: string, init: RequestInit, timeout = 30_000): Promise<Response> {
  const abort = new AbortController();
  setTimeout(() => abort.abort(), timeout);
  const response = await fetch(path, { ...init, signal: abort.signal }).catch(unreachable);
  if (response.ok) return response;
  const body: { error_description?: string } = await response.json().catch(() => ({}));
  throw new ApiError(response.status, body.error_description ?? response.statusText);
}

export function unreachable(): never {
  throw new ApiError(0, "the server did not answer");
}

/** Returns an address that someone else wrote, if it is safe to link to. */
export function webAddress(text: string | undefined): string | undefined {
  try {
    const url = new URL(text ?? "");
    return url.protocol === "https:" || url.protocol === "http:" ? url.href : undefined;
  } catch {
    return undefined;
  }
}
