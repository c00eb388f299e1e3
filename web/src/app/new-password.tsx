import { useEffect, useState } from "preact/hooks";
import { api } from "../shared/api";
import { PasswordField } from "../shared/password";
import { Notice } from "../shared/states";
import { t } from "./texts/account";

const minLength = 8;
const typingPause = 400;

interface Props {
  label: string;
  username: string;
  value: string;
  onValue(value: string): void;
}

/** The field in which a person chooses a password. */
export function NewPassword({ username, ...field }: Props) {
  return (
    <>
      <PasswordField {...field} hint={t("passwordRule")} autocomplete="new-password" minLength={minLength} />
      <CommonPasswordWarning password={field.value} username={username} />
    </>
  );
}

/** Warns of a new password that is easy to guess. The server has the rule, so that there is only one. */
function CommonPasswordWarning({ password, username }: { password: string; username: string }) {
  const [common, setCommon] = useState<string>();
  useEffect(() => {
    if (password.length < minLength) return;
    const ask = () =>
      api.post<{ common: boolean }>("/api/v1/account/password/check", { password, username }, { anonymous: true }).then(
        (verdict) => verdict.common && setCommon(password),
        () => undefined, // it is only advice
      );
    const timer = setTimeout(ask, typingPause);
    return () => clearTimeout(timer);
  }, [password, username]);
  return common === password ? <Notice tone="warning">{t("commonPassword")}</Notice> : null;
}
