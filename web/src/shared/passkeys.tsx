// Making a passkey, and the offer of one after a sign-in by password.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { api } from "./api";
import { fromBase64url, toBase64url } from "./base64url";
import { Button } from "./controls";
import { hasStatus } from "./http";
import { dictionary } from "./i18n";
import { useAction, useLoad } from "./load";
import { signIn } from "./session";
import { Explained, Failure, Notice } from "./states";

export const t = dictionary({
  offer: ["Sign in without a password", "Ohne Passwort anmelden", "Se connecter sans mot de passe"],
  about: [
    "With a passkey you sign in the way you unlock this device: by fingerprint, face or PIN. Make one only on a device of your own.",
    "Mit einem Passkey melden Sie sich so an, wie Sie dieses Gerät entsperren: mit Fingerabdruck, Gesicht oder PIN. Erstellen Sie ihn nur auf Ihrem eigenen Gerät.",
    "Avec une clé d’accès, vous vous connectez comme vous déverrouillez cet appareil : empreinte, visage ou code. Ne la créez que sur un appareil à vous.",
  ],
  make: ["Make a passkey", "Passkey erstellen", "Créer une clé d’accès"],
  notNow: ["Not now", "Nicht jetzt", "Pas maintenant"],
  made: [
    "Your passkey is ready. When you next sign in, choose “Use a passkey”.",
    "Ihr Passkey ist bereit. Wählen Sie bei der nächsten Anmeldung „Passkey verwenden“.",
    "Votre clé d’accès est prête. À la prochaine connexion, choisissez « Utiliser une clé d’accès ».",
  ],
  notMade: [
    "No passkey was made. You can try again.",
    "Es wurde kein Passkey erstellt. Sie können es noch einmal versuchen.",
    "Aucune clé d’accès n’a été créée. Vous pouvez réessayer.",
  ],
  hasOne: [
    "This device has a passkey for you already.",
    "Dieses Gerät hat schon einen Passkey für Sie.",
    "Cet appareil a déjà une clé d’accès pour vous.",
  ],
  signInFirst: [
    "For your safety, please sign in once more. Then you can make the passkey.",
    "Bitte melden Sie sich zur Sicherheit noch einmal an. Dann können Sie den Passkey erstellen.",
    "Par sécurité, reconnectez-vous. Vous pourrez ensuite créer la clé d’accès.",
  ],
  signInAgain: ["Sign in once more", "Noch einmal anmelden", "Se reconnecter"],
});

export interface Passkeys {
  passkeys: { id: string; host: string; device: string; added: string; used?: string }[];
  required: boolean;
  offer: boolean;
  obstacle?: string;
}

/** WebAuthn's options as the server sends them, with bytes as base64url. */
type CreationOptions = Omit<PublicKeyCredentialCreationOptions, "challenge" | "user" | "excludeCredentials"> & {
  challenge: string;
  user: { id: string; name: string; displayName: string };
  excludeCredentials?: { id: string; type: "public-key" }[];
};

export const browserHasPasskeys = "PublicKeyCredential" in window;

export const listPasskeys = () => api.get<Passkeys>("/api/v1/account/passkeys");

const encode = (buffer: ArrayBuffer) => toBase64url(new Uint8Array(buffer));

async function makePasskey(): Promise<void> {
  const options = await api.post<CreationOptions>("/api/v1/account/passkey-challenge");
  const publicKey = {
    ...options,
    challenge: fromBase64url(options.challenge),
    user: { ...options.user, id: fromBase64url(options.user.id) },
    excludeCredentials: options.excludeCredentials?.map((known) => ({ ...known, id: fromBase64url(known.id) })),
  };
  const made = (await navigator.credentials.create({ publicKey }).catch((error: Error) => {
    throw new Explained(t(error.name === "InvalidStateError" ? "hasOne" : "notMade"));
  })) as PublicKeyCredential;
  const response = made.response as AuthenticatorAttestationResponse;
  await api.post("/api/v1/account/passkeys", {
    id: made.id,
    rawId: made.id,
    type: made.type,
    response: {
      clientDataJSON: encode(response.clientDataJSON),
      attestationObject: encode(response.attestationObject),
      transports: response.getTransports?.(),
    },
  });
}

interface MakeProps {
  username: string;
  onMade(): void;
  /** A further button, beside that one. */
  aside?: ComponentChildren;
}

/** The button that makes a passkey, or else leads to the recent sign-in that this takes. */
export function MakePasskey({ username, onMade, aside }: MakeProps) {
  const make = useAction(() => makePasskey().then(onMade));
  const stale = hasStatus(make.error, 403) && make.error.field === "signIn";
  return (
    <>
      {stale ? <Notice>{t("signInFirst")}</Notice> : <Failure error={make.error} />}
      <div class="actions">
        <Button kind="primary" icon="key" busy={make.busy} onClick={() => (stale ? signIn(username) : make.run())}>
          {t(stale ? "signInAgain" : "make")}
        </Button>
        {aside}
      </div>
    </>
  );
}

/** Is nothing unless the server says that it is time to ask. */
export function PasskeyOffer({ username }: { username: string }) {
  const { value: offered } = useLoad(async () => browserHasPasskeys && (await listPasskeys()).offer, []);
  const [answer, setAnswer] = useState<"made" | "declined">();
  const decline = useAction(() => api.delete("/api/v1/account/passkey-offer").then(() => setAnswer("declined")));
  if (answer === "made") return <Notice tone="good">{t("made")}</Notice>;
  if (!offered || answer) return null;
  return (
    <section class="card stack">
      <h2>{t("offer")}</h2>
      <p>{t("about")}</p>
      <Failure error={decline.error} />
      <MakePasskey
        username={username}
        onMade={() => setAnswer("made")}
        aside={<Button onClick={() => decline.run()}>{t("notNow")}</Button>}
      />
    </section>
  );
}
