// Redeeming a code: a registration token, an invitation or a reset code. They look alike, so one field takes all.
import { useEffect, useState } from "preact/hooks";
import { api } from "../../shared/api";
import { Button, Field, Form } from "../../shared/controls";
import { hasStatus } from "../../shared/http";
import { language } from "../../shared/i18n";
import { Screen } from "../../shared/layout";
import { useAction } from "../../shared/load";
import { Doorway } from "../../shared/page";
import { fullName, type Me } from "../../shared/profile";
import { useRoute } from "../../shared/route";
import { signIn } from "../../shared/session";
import { Explained, Notice } from "../../shared/states";
import { common } from "../../shared/texts";
import { useValues } from "../../shared/values";
import type { Invitation } from "../care";
import { NewPassword } from "../new-password";
import { RightList } from "../parts";
import { refresh } from "../reading";
import { t } from "../texts/account";

interface Registration {
  firstname: string;
  lastname: string;
  organization: { name: string };
  hasAccount: boolean;
}

type Found = { code: string } & (
  | { registration: Registration; invitation?: never }
  | { invitation: Invitation; registration?: never }
);

/** Holds a code while its owner is away at the sign-in page. */
const waitingKey = "carewire.code";
const anonymous = true;

function explainCode(error: unknown): never {
  if (hasStatus(error, 404)) throw new Explained(t("codeUnknown"));
  if (hasStatus(error, 409) && error.field === "username") throw new Explained(t("usernameTaken"));
  throw error;
}

/** Is undefined if the code is not of the kind that the route knows. */
function preview<T>(route: string, body: Record<string, string>): Promise<T | undefined> {
  return api.post<T>(route, body, { anonymous }).catch((error) => {
    if (!hasStatus(error, 404)) throw error;
    return undefined;
  });
}

/** Leads on to the step that a code is for. That of a reset code is on the server's own page. */
async function lookUp(code: string, onFound: (found: Found) => void): Promise<void> {
  const registration = await preview<Registration>("/api/v1/registration/preview", { token: code });
  if (registration) return onFound({ code, registration });
  const invitation = await preview<Invitation>("/api/v1/invitations/preview", { code });
  if (invitation) return onFound({ code, invitation });
  if (!(await preview("/api/v1/account/reset/preview", { code }))) throw new Explained(t("codeUnknown"));
  location.assign(`/oauth/reset?ui_locales=${language()}#${new URLSearchParams({ code })}`);
}

/** Spends a code on a new account, or else for the signed-in person. */
function spend({ code, registration }: Found, account?: Record<string, string>): Promise<void> {
  const options = { anonymous: account !== undefined };
  const spent = registration
    ? api.post("/api/v1/registration", { token: code, ...account }, options)
    : api.post("/api/v1/invitations/accept", { code, ...account }, options);
  return spent.catch(explainCode);
}

function CodeForm({ back, onFound }: { back: string; onFound(found: Found): void }) {
  const handedOver = useRoute().query.get("code"); // by the server's reset page
  const [code, setCode] = useState(handedOver ?? sessionStorage.getItem(waitingKey) ?? "");
  const check = useAction(() => lookUp(code, onFound));
  useEffect(() => {
    sessionStorage.removeItem(waitingKey);
    if (handedOver) history.replaceState(null, "", "#/code");
    if (code) void check.run();
  }, []);
  return (
    <Screen title={t("enterCode")} back={back}>
      <Form action={check} submit={t("continue")}>
        <Field
          label={t("code")}
          hint={t("codeHelp")}
          value={code}
          onValue={setCode}
          autocomplete="off"
          autocapitalize="characters"
          spellcheck={false}
          required
        />
      </Form>
    </Screen>
  );
}

function Whose({ found: { registration, invitation } }: { found: Found }) {
  if (invitation) {
    return (
      <>
        <p class="written">{t("invitedBy", { name: invitation.clientName })}</p>
        <RightList granted={invitation.rights} />
      </>
    );
  }
  return (
    <div class="answer written">
      <p>{t("codeIsFor")}</p>
      <p class="figure">{fullName(registration)}</p>
      <p>{registration.organization.name}</p>
    </div>
  );
}

/** For someone who is not signed in. */
export function RedeemCode() {
  const [found, setFound] = useState<Found>();
  const [confirmed, setConfirmed] = useState(false);
  const [username, setUsername] = useState<string>();

  const step = () => {
    if (!found) return <CodeForm back="#/" onFound={setFound} />;
    if (username) return <Ready found={found} username={username} />;
    if (confirmed) return <NewAccount found={found} onOpened={setUsername} />;
    const signInFirst = () => {
      sessionStorage.setItem(waitingKey, found.code);
      return signIn();
    };
    return (
      <Screen title={t(found.invitation ? "invitation" : "isThisYou")}>
        <Whose found={found} />
        <div class="stack">
          {!found.registration?.hasAccount && (
            <Button kind="primary" onClick={() => setConfirmed(true)}>
              {t("yesNewAccount")}
            </Button>
          )}
          <Button onClick={signInFirst}>{t("yesHaveAccount")}</Button>
          <Button kind="quiet" onClick={() => setFound(undefined)}>
            {t("notMine")}
          </Button>
        </div>
      </Screen>
    );
  };
  return <Doorway>{step()}</Doorway>;
}

function NewAccount({ found, onOpened }: { found: Found; onOpened(username: string): void }) {
  const { values: account, bind } = useValues({ firstname: "", lastname: "", username: "", password: "" });
  const open = useAction(() => spend(found, account).then(() => onOpened(account.username.trim())));
  return (
    <Screen title={t("newAccount")}>
      <Form action={open} submit={t("openAccount")}>
        {found.invitation && (
          <>
            <Field label={t("firstname")} {...bind("firstname")} autocomplete="given-name" required />
            <Field label={t("lastname")} {...bind("lastname")} autocomplete="family-name" required />
          </>
        )}
        <Field
          label={t("username")}
          hint={t("usernameHelp")}
          {...bind("username")}
          autocomplete="username"
          autocapitalize="none"
          spellcheck={false}
          required
        />
        <NewPassword label={t("password")} username={account.username} {...bind("password")} />
      </Form>
    </Screen>
  );
}

function Ready({ found, username }: { found: Found; username: string }) {
  const enter = () => {
    history.replaceState(null, "", location.pathname);
    return signIn(username);
  };
  return (
    <Screen title={t("accountReady")}>
      <p class="written">{t("signInNow", { username })}</p>
      {found.invitation && <Notice>{t("awaitApproval", { name: found.invitation.clientName })}</Notice>}
      <Button kind="primary" onClick={enter}>
        {common("signIn")}
      </Button>
    </Screen>
  );
}

/** For the signed-in person. */
export function AddCode({ me }: { me: Me }) {
  const [found, setFound] = useState<Found>();
  const [added, setAdded] = useState(false);
  const add = useAction(async () => {
    if (found) await spend(found);
    setAdded(true);
    refresh();
  });
  if (!found) return <CodeForm back="#/relatives" onFound={setFound} />;
  if (added) {
    return (
      <Screen key="added" title={t("codeAdded")} back="#/start">
        <Notice tone="good">
          {found.invitation
            ? t("awaitApproval", { name: found.invitation.clientName })
            : t("linked", { name: found.registration.organization.name })}
        </Notice>
      </Screen>
    );
  }
  const other = <Button onClick={() => setFound(undefined)}>{t("notMine")}</Button>;
  return (
    <Screen title={t(found.invitation ? "invitation" : "isThisYou")}>
      <div class="card">
        <Form action={add} submit={t("yesAdd")} aside={other}>
          <Whose found={found} />
          {found.registration && <Notice tone="warning">{t("onlyOwnCode", { name: fullName(me) })}</Notice>}
        </Form>
      </div>
    </Screen>
  );
}
