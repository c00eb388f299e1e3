import { useState } from "preact/hooks";
import { api, path } from "../../shared/api";
import { Button } from "../../shared/controls";
import { formatDate } from "../../shared/dates";
import { Confirm } from "../../shared/dialog";
import { Avatar, Screen } from "../../shared/layout";
import { useAction } from "../../shared/load";
import type { Me } from "../../shared/profile";
import { track } from "../../shared/research";
import { Empty, Failure } from "../../shared/states";
import type { Invitation, Relation } from "../care";
import { LinkRow, RightList } from "../parts";
import { Read, refresh, useReading } from "../reading";
import { t as frame } from "../texts/frame";
import { t } from "../texts/relatives";

export function Relatives({ me, relations }: { me: Me; relations: Relation[] }) {
  const invitations = useReading<Invitation[]>("/api/v1/users/me/invitations");
  const given = relations.filter((relation) => relation.clientUserId === me.id);
  const held = relations.filter((relation) => relation.clientUserId !== me.id);
  return (
    <Screen title={frame("relatives")}>
      <Read load={invitations}>
        {(open) => open.map((invitation) => <InvitationCard key={invitation.id} invitation={invitation} />)}
      </Read>
      {(given.length > 0 || held.length === 0) && (
        <section class="stack">
          <h2>{t("myHelpers")}</h2>
          {given.length === 0 && <Empty icon="people">{t("noHelpers")}</Empty>}
          {given.map((relation) => (
            <Grant key={relation.id} relation={relation} name={relation.helperName || t("unregistered")} mine />
          ))}
        </section>
      )}
      {held.length > 0 && (
        <section class="stack">
          <h2>{t("myClients")}</h2>
          {held.map((relation) => (
            <Grant key={relation.clientUserId + relation.id} relation={relation} name={relation.clientName} />
          ))}
        </section>
      )}
      <ul class="list">
        <LinkRow href="#/invite" icon="plus">
          {t("invite")}
        </LinkRow>
        <LinkRow href="#/code" icon="key">
          {frame("haveCode")}
        </LinkRow>
      </ul>
    </Screen>
  );
}

/** A grant that the signed-in person has given (`mine`) or holds. Either side can end it. */
function Grant({ relation, name, mine }: { relation: Relation; name: string; mine?: boolean }) {
  const [asking, setAsking] = useState(false);
  const end = async () => {
    await api.delete(path`/api/v1/users/${relation.clientUserId}/rights/${relation.id}`);
    track("relatives", "withdraw");
    refresh();
  };
  const label = t(mine ? "withdraw" : "stopHelping");
  return (
    <article class="card stack">
      <div class="fact">
        <Avatar name={name} />
        <div class="grow">
          <h3>{name}</h3>
          <p class="hint written">{relation.organizationName}</p>
          {relation.validTo && <p class="hint">{t("until", { day: formatDate(relation.validTo) })}</p>}
        </div>
      </div>
      <RightList granted={relation.rights} />
      <div class="actions">
        <Button onClick={() => setAsking(true)}>{label}</Button>
      </div>
      {asking && (
        <Confirm title={label} confirm={t("yesEnd")} kind="danger" onConfirm={end} onClose={() => setAsking(false)}>
          <p class="written">{t(mine ? "withdrawHelp" : "stopHelpingHelp", { name })}</p>
        </Confirm>
      )}
    </article>
  );
}

function InvitationCard({ invitation }: { invitation: Invitation }) {
  const address = path`/api/v1/users/me/invitations/${invitation.id}`;
  const decide = useAction(async (approve: boolean) => {
    await (approve ? api.post(`${address}/approve`) : api.delete(address));
    track("relatives", approve ? "approve" : "cancelInvitation");
    refresh();
  });
  const accepted = invitation.state === "accepted";
  return (
    <article class={`card stack ${accepted ? "unread" : ""}`}>
      <h2>{accepted ? t("accepted", { name: invitation.helperName ?? "" }) : t("openInvitation")}</h2>
      <p class="written">
        {accepted
          ? t("approveHelp", { username: invitation.helperUsername ?? "" })
          : t("validUntil", { day: formatDate(invitation.expires) })}
      </p>
      <RightList granted={invitation.rights} />
      <Failure error={decide.error} />
      <div class="actions">
        {accepted && (
          <Button kind="primary" onClick={() => decide.run(true)}>
            {t("approve")}
          </Button>
        )}
        <Button onClick={() => decide.run(false)}>{t(accepted ? "turnDown" : "cancelInvitation")}</Button>
      </div>
    </article>
  );
}
