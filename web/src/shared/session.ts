// Sign-in by authorization code with PKCE. All pages and tabs of a browser share one sign-in.
import { randomText, toBase64url } from "./base64url";
import { ApiError, hasStatus, isTransient, send, unreachable } from "./http";
import { language } from "./i18n";
import { sleep } from "./sleep";
import { forget, recall, remember } from "./storage";
import { Store } from "./store";

const clientId = "carewire";
const attemptKey = "carewire.attempt";
const renewAhead = 5 * 60_000;

interface Tokens {
  access: string;
  refresh: string;
  expires: number;
  /** Tells one sign-in from the next, and stays when the tokens are renewed. The sign-in page's script reads it too. */
  signIn: string;
}

/** What a tab keeps while it is away at the sign-in page. */
interface Attempt {
  state: string;
  verifier: string;
  hash: string;
}

const stored = () => recall<Tokens>("tokens");

/** Names the current sign-in, and is undefined while there is none. */
export const session = new Store(stored()?.signIn);

// A page that Back brings out of the browser's memory has missed what changed in the storage.
for (const event of ["storage", "pageshow"]) addEventListener(event, () => session.set(stored()?.signIn));

/** Reports whether the last sign-in was ended by the server, and not by the person in this browser. */
export const endedUnasked = () => recall("signedOut") === "unasked";

const redirectUri = () => location.origin + location.pathname;

function postForm(path: string, form: Record<string, string>): Promise<Response> {
  return send(path, { method: "POST", body: new URLSearchParams({ client_id: clientId, ...form }) });
}

async function requestTokens(signIn: string, form: Record<string, string>): Promise<Tokens> {
  const response = await postForm("/oauth/token", form);
  const body: { access_token: string; refresh_token: string; expires_in: number } = await response
    .json()
    .catch(unreachable);
  const expires = Date.now() + body.expires_in * 1000;
  return { access: body.access_token, refresh: body.refresh_token, expires, signIn };
}

/** Leaves for the sign-in page, which comes back to this one. With a username it always asks for the password. */
export async function signIn(username?: string): Promise<void> {
  const attempt: Attempt = { state: randomText(), verifier: randomText(), hash: location.hash };
  sessionStorage.setItem(attemptKey, JSON.stringify(attempt));
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(attempt.verifier));
  const query = new URLSearchParams({
    response_type: "code",
    client_id: clientId,
    redirect_uri: redirectUri(),
    state: attempt.state,
    code_challenge: toBase64url(new Uint8Array(digest)),
    code_challenge_method: "S256",
    ui_locales: language(),
  });
  if (username) query.set("login_hint", username);
  // After signing out offline, the single-sign-on cookie may still be good.
  if (username || recall("signedOut")) query.set("prompt", "login");
  location.assign(`/oauth/authorize?${query}`);
}

/** Completes a sign-in if the browser has just come back from one, or begins one for `?user=`, with or without a name. */
export async function resumeSignIn(): Promise<void> {
  void revokeAbandoned();
  const query = new URLSearchParams(location.search);
  const username = query.get("user");
  if (username !== null) {
    history.replaceState(null, "", location.pathname + location.hash);
    return signIn(username);
  }
  if (!query.has("state")) return;

  const attempt: Attempt | null = JSON.parse(sessionStorage.getItem(attemptKey) ?? "null");
  sessionStorage.removeItem(attemptKey);
  history.replaceState(null, "", location.pathname + (attempt?.hash ?? ""));
  if (query.get("state") === session.value) return; // Back has asked again for the sign-in that there is
  const code = query.get("code");
  if (!code || attempt?.state !== query.get("state")) {
    throw new ApiError(400, "the sign-in was not completed");
  }
  const tokens = await requestTokens(attempt.state, {
    grant_type: "authorization_code",
    code,
    code_verifier: attempt.verifier,
    redirect_uri: redirectUri(),
  });
  const replaced = stored();
  forget();
  remember("tokens", tokens);
  if (replaced) abandon(replaced);
  session.set(tokens.signIn);
}

function signedOut(): ApiError {
  return new ApiError(401, "nobody is signed in");
}

/** Returns this tab's tokens: never those of someone who has since signed in elsewhere in the browser. */
function ownTokens(): Tokens {
  const tokens = stored();
  if (!tokens || tokens.signIn !== session.value) throw signedOut();
  return tokens;
}

/** Returns an access token that is good for some minutes. */
export async function accessToken(): Promise<string> {
  const tokens = ownTokens();
  if (tokens.expires - Date.now() > renewAhead) return tokens.access;
  return renewToken(tokens.access).catch((error) => {
    if (isTransient(error) && tokens.expires > Date.now()) return tokens.access;
    throw error;
  });
}

/** Replaces a token that is old or was refused. Tabs take turns, and use a result they can already see. */
export async function renewToken(old: string): Promise<string> {
  return await navigator.locks.request("carewire.tokens", async () => {
    const tokens = ownTokens();
    if (tokens.access !== old) return tokens.access;
    try {
      const next = await requestTokens(tokens.signIn, { grant_type: "refresh_token", refresh_token: tokens.refresh });
      ownTokens(); // the person may have signed out meanwhile
      remember("tokens", next);
      return next.access;
    } catch (error) {
      if (!hasStatus(error, 400, 401)) throw error;
      if (stored()?.signIn === tokens.signIn) endHere("unasked");
      throw signedOut();
    }
  });
}

function endHere(how: "asked" | "unasked"): void {
  remember("signedOut", how); // first, so that another tab knows how when it sees the tokens go
  forget("signedOut");
  session.set(undefined);
}

const farewells = new Set<() => Promise<unknown>>();

/** Adds a step that needs the sign-in, and runs just before it ends. */
export function beforeSignOut(step: () => Promise<unknown>): void {
  farewells.add(step);
}

/** Removes all that the browser holds of the person, whether or not the server can be told. */
export async function signOut(): Promise<void> {
  const patience = sleep(2000);
  await Promise.race([patience, Promise.allSettled([...farewells].map((step) => step()))]);
  const tokens = stored();
  history.replaceState(null, "", location.pathname);
  endHere("asked");
  if (tokens) {
    remember("abandoned", tokens.refresh);
    const logout = { method: "DELETE", headers: { Authorization: `Bearer ${tokens.access}` }, keepalive: true };
    await send("/oauth/logout", logout).then(() => remember("abandoned", undefined), revokeAbandoned);
  }
}

function abandon(tokens: Tokens): void {
  remember("abandoned", tokens.refresh);
  void revokeAbandoned();
}

/** Ends at the server a sign-in that so far has ended only here. It is tried at each start. */
async function revokeAbandoned(): Promise<void> {
  const token = recall<string>("abandoned");
  if (!token) return;
  await postForm("/oauth/revoke", { token }).then(
    () => remember("abandoned", undefined),
    () => undefined,
  );
}
