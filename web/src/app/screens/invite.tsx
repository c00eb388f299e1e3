import { useState } from "preact/hooks";
import { api } from "../../shared/api";
import { Checkbox, Field, Form } from "../../shared/controls";
import { formatDate, today } from "../../shared/dates";
import { hasStatus } from "../../shared/http";
import { Screen } from "../../shared/layout";
import { useAction } from "../../shared/load";
import { track } from "../../shared/research";
import { Explained } from "../../shared/states";
import { toggled } from "../../shared/values";
import { type Invitation, type Right, rights } from "../care";
import { t } from "../texts/relatives";

export function Invite() {
  const [chosen, setChosen] = useState<Right[]>(["viewCareMissions"]);
  const [validTo, setValidTo] = useState("");
  const [invitation, setInvitation] = useState<Invitation>();
  const invite = useAction(async () => {
    if (chosen.length === 0) throw new Explained(t("chooseOne"));
    const made = await api
      .post<Invitation>("/api/v1/users/me/invitations", { rights: chosen, validTo })
      .catch((error) => {
        throw hasStatus(error, 409) && error.field === "userId" ? new Explained(t("nothingToShare")) : error;
      });
    setInvitation(made);
    track("relatives", "invite");
  });

  if (invitation) return <InvitationCode invitation={invitation} />;
  return (
    <Screen title={t("invite")} back="#/relatives">
      <div class="card">
        <Form action={invite} submit={t("makeCode")}>
          <fieldset class="stack tight">
            <legend>{t("whatMayTheyDo")}</legend>
            {rights.map((right) => (
              <Checkbox
                key={right}
                label={t(right)}
                checked={chosen.includes(right)}
                onValue={(on) => setChosen(toggled(chosen, right, on))}
              />
            ))}
          </fieldset>
          <Field label={t("lastDay")} type="date" min={today()} value={validTo} onValue={setValidTo} />
        </Form>
      </div>
    </Screen>
  );
}

function InvitationCode({ invitation }: { invitation: Invitation }) {
  return (
    <Screen title={t("yourCode")} back="#/relatives">
      <div class="card stack">
        <p class="code">{invitation.code}</p>
        <ol class="steps">
          <li>{t("stepGive")}</li>
          <li class="written">{t("stepEnter", { address: `${location.host}/app/` })}</li>
          <li>{t("stepApprove")}</li>
        </ol>
        <p class="hint">{t("validUntil", { day: formatDate(invitation.expires) })}</p>
      </div>
    </Screen>
  );
}
