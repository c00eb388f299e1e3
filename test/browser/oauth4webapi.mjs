// A strict OAuth client, unmodified, that knows only the issuer.
import assert from "node:assert/strict";
import * as oauth from "oauth4webapi";

const { node, site, password, secret } = JSON.parse(process.env.SETTINGS);
const options = { [oauth.allowInsecureRequests]: true }; // the node's plain listener on loopback
const issuer = new URL(node);
const as = await oauth.processDiscoveryResponse(
  issuer,
  await oauth.discoveryRequest(issuer, { algorithm: "oauth2", ...options }),
);
const client = { client_id: "sample-server" };
const basic = oauth.ClientSecretBasic(secret);
const redirect = `${site}/callback`;

// authorize does what a person would in a browser, and returns the callback's parameters.
async function authorize(parameters) {
  const query = new URLSearchParams({
    ...client,
    response_type: "code",
    redirect_uri: redirect,
    state: "xyz",
    ...parameters,
  });
  const url = `${as.authorization_endpoint}?${query}`;
  let response = await fetch(url, { redirect: "manual" });
  if (response.ok) {
    const [, csrf_token] = (await response.text()).match(/name="csrf_token" value="([^"]+)"/);
    const headers = { Cookie: response.headers.get("Set-Cookie").split(";")[0] };
    const body = new URLSearchParams({ csrf_token, username: "erika", password });
    response = await fetch(url, { method: "POST", redirect: "manual", headers, body });
  }
  return oauth.validateAuthResponse(as, client, new URL(response.headers.get("Location")), "xyz");
}

const verifier = oauth.generateRandomCodeVerifier();
const callback = await authorize({
  code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
  code_challenge_method: "S256",
});

const exchange = async () =>
  oauth.processAuthorizationCodeResponse(
    as,
    client,
    await oauth.authorizationCodeGrantRequest(as, client, basic, callback, redirect, verifier, options),
  );
const refresh = async (token) =>
  oauth.processRefreshTokenResponse(
    as,
    client,
    await oauth.refreshTokenGrantRequest(as, client, basic, token, options),
  );
const machine = async (proof) =>
  oauth.processClientCredentialsResponse(
    as,
    client,
    await oauth.clientCredentialsGrantRequest(as, client, proof, {}, options),
  );
const grant = async (type, parameters) =>
  oauth.processGenericTokenEndpointResponse(
    as,
    client,
    await oauth.genericTokenEndpointRequest(as, client, basic, type, parameters, options),
  );
const introspect = async (token) =>
  oauth.processIntrospectionResponse(as, client, await oauth.introspectionRequest(as, client, basic, token, options));
const validate = (token) =>
  oauth.protectedResourceRequest(token, "GET", new URL(`${node}/oauth/validate`), undefined, undefined, options);

const tokens = await refresh((await exchange()).refresh_token);
assert.equal((await introspect(tokens.access_token)).username, "erika");
for (const granted of [
  tokens,
  await machine(oauth.ClientSecretPost(secret)),
  await grant("password", { username: "erika", password }),
]) {
  assert.equal((await validate(granted.access_token)).status, 200);
}
await oauth.processRevocationResponse(await oauth.revocationRequest(as, client, basic, tokens.refresh_token, options));
assert.deepEqual(await introspect(tokens.access_token), { active: false });

const challenged = (code) => (error) =>
  error instanceof oauth.WWWAuthenticateChallengeError && error.cause[0].parameters.error === code;
await assert.rejects(validate(tokens.access_token), challenged("invalid_token"));
await assert.rejects(machine(oauth.ClientSecretBasic("wrong")), challenged("invalid_client"));
await assert.rejects(machine(oauth.ClientSecretPost("wrong")), { name: "ResponseBodyError", error: "invalid_client" });
await assert.rejects(exchange(), { name: "ResponseBodyError", error: "unauthorized_client" });
await assert.rejects(refresh(tokens.refresh_token), { name: "ResponseBodyError", error: "invalid_grant" });
await assert.rejects(grant("other", {}), { name: "ResponseBodyError", error: "unsupported_grant_type" });
await assert.rejects(authorize({ prompt: "none" }), { name: "AuthorizationResponseError", error: "login_required" });
