// Web Push, which tells a closed app that there is a notification, or a call.

import { api } from "./api";
import { fromBase64url } from "./base64url";
import { hasStatus } from "./http";
import { described, forgetRenewal, keepRenewal, ofThisPage } from "./push-renewal";
import { beforeSignOut } from "./session";
import { recall, remember } from "./storage";
import { Store } from "./store";

const route = "/api/v1/push/subscription";
const wish = ofThisPage("push");

export type PushState = "unavailable" | "unsupported" | "blocked" | "off" | "on";

async function manager(): Promise<PushManager | undefined> {
  return (await navigator.serviceWorker?.getRegistration())?.pushManager;
}

const serverKey = () => api.get<{ publicKey: string; renewalToken?: string }>("/api/v1/push/key");

export async function pushState(): Promise<PushState> {
  try {
    await serverKey();
  } catch (error) {
    if (hasStatus(error, 404)) return "unavailable";
    throw error;
  }
  const push = await manager();
  if (!push || !("Notification" in window)) return "unsupported";
  if (Notification.permission === "denied") return "blocked";
  return recall(wish) && (await push.getSubscription()) ? "on" : "off";
}

export async function enablePush(): Promise<void> {
  // Safari asks only if this comes straight after the person's tap.
  if ((await Notification.requestPermission()) !== "granted") return;
  await subscribe();
  remember(wish, true);
}

async function subscribe(): Promise<void> {
  const { publicKey, renewalToken } = await serverKey();
  const applicationServerKey = fromBase64url(publicKey);
  const { pushManager } = await navigator.serviceWorker.ready;
  const old = await pushManager.getSubscription();
  const oldKey = new Uint8Array(old?.options.applicationServerKey ?? new ArrayBuffer(0));
  if (oldKey.join() !== applicationServerKey.join()) await old?.unsubscribe();
  const subscription = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey });
  await api.put(route, described(subscription));
  if (renewalToken) await keepRenewal({ publicKey, renewalToken, endpoint: subscription.endpoint });
}

export async function disablePush(): Promise<void> {
  remember(wish, undefined);
  await forgetRenewal();
  const subscription = await (await manager())?.getSubscription();
  if (!subscription) return;
  // Either is enough: the server drops an address that the browser has given up.
  await Promise.any([api.delete(route, { endpoint: subscription.endpoint }), subscription.unsubscribe()]);
}

/** Tells the server the current address, which browsers change, or gives up one that an earlier person left behind. */
async function resumePush(): Promise<void> {
  beforeSignOut(disablePush);
  const wanted = recall(wish) && Notification.permission === "granted";
  await (wanted ? subscribe() : disablePush()).catch(() => undefined); // the next start tries again
}

/** Until then it is not known whether the browser can show alerts. */
export const workerStarted = new Store(false);

/** Starts the page's service worker. Without one, as in a private window, the page works while it is open. */
export async function startWorker(): Promise<void> {
  await navigator.serviceWorker?.register("worker.js").then(resumePush, () => undefined);
  workerStarted.set(true);
}
