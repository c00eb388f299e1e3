import { useState } from "preact/hooks";
import { api, path } from "../../shared/api";
import { Button, Field, Form } from "../../shared/controls";
import { formatDateTime } from "../../shared/dates";
import { hasStatus } from "../../shared/http";
import { Screen } from "../../shared/layout";
import { useAction, useLoad } from "../../shared/load";
import type { Me } from "../../shared/profile";
import { Badge, Explained, Failure, Loaded, Notice } from "../../shared/states";
import { NewPassword } from "../parts";
import { t } from "../texts/account";

export function ChangePassword({ me }: { me: Me }) {
  const [currentPassword, setCurrent] = useState("");
  const [newPassword, setNew] = useState("");
  const [changed, setChanged] = useState(false);
  const change = useAction(async () => {
    await api.post("/api/v1/account/password", { currentPassword, newPassword }).catch((error) => {
      throw hasStatus(error, 400) && error.field === "currentPassword" ? new Explained(t("wrongPassword")) : error;
    });
    setChanged(true);
  });
  return (
    <Screen title={t("changePassword")} back="#/settings">
      {changed ? (
        <Notice tone="good">{t("passwordChanged")}</Notice>
      ) : (
        <div class="card">
          <Form action={change} submit={t("changePassword")}>
            {/* It tells a password manager which entry to change. */}
            <input hidden autocomplete="username" value={me.username} />
            <Field
              label={t("currentPassword")}
              type="password"
              autocomplete="current-password"
              value={currentPassword}
              onValue={setCurrent}
              required
            />
            <NewPassword label={t("newPassword")} value={newPassword} onValue={setNew} />
          </Form>
        </div>
      )}
    </Screen>
  );
}

interface SignIn {
  id: string;
  clientName: string;
  device: string;
  renewed: string;
  current: boolean;
}

// A user agent names several of each, the most telling first here.
const systems = ["iPhone", "iPad", "Android", "Windows", "Mac", "Linux"];
const browsers = Object.entries({ Edg: "Edge", Firefox: "Firefox", Chrome: "Chrome", Safari: "Safari" });

function describeDevice(userAgent: string): string {
  const system = systems.find((name) => userAgent.includes(name));
  const browser = browsers.find(([sign]) => userAgent.includes(sign))?.[1];
  return [system, browser].filter(Boolean).join(", ") || userAgent || t("unknownDevice");
}

export function SignIns() {
  const load = useLoad(() => api.get<SignIn[]>("/api/v1/account/sign-ins"), []);
  const end = useAction((id: string) => api.delete(path`/api/v1/account/sign-ins/${id}`).finally(load.reload));
  return (
    <Screen title={t("signIns")} back="#/settings">
      <p>{t("signInsHelp")}</p>
      <Failure error={end.error} />
      <Loaded load={load}>
        {(signIns) => (
          <ul class="stack">
            {signIns.map(({ id, clientName, device, renewed, current }) => (
              <li key={id} class="card row apart">
                <div class="stack tight">
                  <h2>{describeDevice(device)}</h2>
                  <p class="hint written">{`${clientName} · ${formatDateTime(renewed)}`}</p>
                </div>
                {current ? (
                  <Badge tone="good">{t("thisDevice")}</Badge>
                ) : (
                  <Button onClick={() => end.run(id)}>{t("endSignIn")}</Button>
                )}
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Screen>
  );
}
