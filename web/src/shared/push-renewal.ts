// What the page leaves for the service worker, so that pushes follow a changed address while the app is closed.
import { fromBase64url } from "./base64url";

/** Each page has a worker, and so a subscription, of its own. The Care App's names have no suffix. */
export function ofThisPage(name: string): string {
  const page = location.pathname.split("/")[1];
  return page === "app" ? name : `${name}.${page}`;
}

/** Returns a subscription as the server takes it. Only the call pages can be woken to answer one. */
export function described(subscription: PushSubscription) {
  return { ...subscription.toJSON(), calls: /^\/(rs|cxc)\//.test(location.pathname) };
}

/** A worker cannot read localStorage, so this is a cache. */
const renewalCache = ofThisPage("push-renewal");
const route = "/api/v1/push/renewal";

interface Renewal {
  publicKey: string;
  renewalToken: string;
  /** The address that the server has. Not every browser names the old one when it changes. */
  endpoint: string;
}

export async function keepRenewal(renewal: Renewal): Promise<void> {
  try {
    await (await caches.open(renewalCache)).put(route, new Response(JSON.stringify(renewal)));
  } catch {
    // With a full or forbidden storage, a changed address waits for the app's next start.
  }
}

export async function forgetRenewal(): Promise<void> {
  await globalThis.caches?.delete(renewalCache).catch(() => undefined);
}

/** Tells the server the browser's present address. If that fails, the app does so at its next start. */
export async function renewSubscription(push: PushManager): Promise<void> {
  const kept: Renewal | undefined = await (await caches.match(route, { cacheName: renewalCache }))?.json();
  if (!kept) return;
  const subscription = await push.subscribe({
    userVisibleOnly: true,
    applicationServerKey: fromBase64url(kept.publicKey),
  });
  const response = await fetch(route, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({
      renewalToken: kept.renewalToken,
      oldEndpoint: kept.endpoint,
      subscription: described(subscription),
    }),
  });
  if (response.ok) await keepRenewal({ ...kept, endpoint: subscription.endpoint });
  else if (response.status === 401) await Promise.all([forgetRenewal(), subscription.unsubscribe()]);
}
