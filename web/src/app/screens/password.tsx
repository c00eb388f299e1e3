import { useState } from "preact/hooks";
import { api } from "../../shared/api";
import { Form } from "../../shared/controls";
import { hasStatus } from "../../shared/http";
import { Screen } from "../../shared/layout";
import { useAction } from "../../shared/load";
import { PasswordField } from "../../shared/password";
import type { Me } from "../../shared/profile";
import { Explained, Notice } from "../../shared/states";
import { NewPassword } from "../new-password";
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
        <>
          <Notice tone="good">{t("passwordChanged")}</Notice>
          <p>{t("checkWaysIn")}</p>
        </>
      ) : (
        <div class="card">
          <Form action={change} submit={t("changePassword")}>
            {/* It tells a password manager which entry to change. */}
            <input hidden autocomplete="username" value={me.username} />
            <PasswordField
              label={t("currentPassword")}
              autocomplete="current-password"
              value={currentPassword}
              onValue={setCurrent}
            />
            <NewPassword label={t("newPassword")} username={me.username} value={newPassword} onValue={setNew} />
          </Form>
        </div>
      )}
    </Screen>
  );
}
