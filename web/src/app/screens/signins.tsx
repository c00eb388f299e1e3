import { api, path } from "../../shared/api";
import { Button } from "../../shared/controls";
import { formatDateTime } from "../../shared/dates";
import { Screen } from "../../shared/layout";
import { useAction, useLoad } from "../../shared/load";
import { Badge, Failure, Loaded } from "../../shared/states";
import { t } from "../texts/account";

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
