import { api } from "../../shared/api";
import { Button, Field } from "../../shared/controls";
import { hasStatus } from "../../shared/http";
import { Screen } from "../../shared/layout";
import { useAction, useLoad } from "../../shared/load";
import { track } from "../../shared/research";
import { Failure, Loaded, Notice } from "../../shared/states";
import type { About } from "../people";
import { t } from "../texts/visits";

/** The secret address from which a calendar program reads a person's visits. */
export function Subscribe({ person }: About) {
  const route = person.api("calendar");
  const read = () =>
    api.get<{ url: string }>(route).catch((error) => (hasStatus(error, 404) ? null : Promise.reject(error)));
  const load = useLoad(read, [route]);
  const change = useAction(async (wanted: boolean) => {
    await (wanted ? api.post(route) : api.delete(route));
    track("calendar", wanted ? "subscribe" : "revoke");
    load.reload();
  });
  return (
    <Screen title={t("subscribe")} back={person.link(["calendar"])}>
      <p>{t("subscribeHelp")}</p>
      <Loaded load={load}>
        {(address) => (
          <div class="card stack">
            {address && <Address url={address.url} />}
            <Notice tone="warning">{t("addressIsSecret")}</Notice>
            <Failure error={change.error} />
            <Button kind={address ? undefined : "primary"} busy={change.busy} onClick={() => change.run(!address)}>
              {t(address ? "revokeAddress" : "makeAddress")}
            </Button>
          </div>
        )}
      </Loaded>
    </Screen>
  );
}

function Address({ url }: { url: string }) {
  return (
    <>
      <a class="button primary" href={`webcal://${url.replace(/^https?:\/\//, "")}`}>
        {t("openCalendar")}
      </a>
      <Field
        label={t("address")}
        value={url}
        onValue={() => {}}
        onFocus={(event) => event.currentTarget.select()}
        readOnly
      />
    </>
  );
}
