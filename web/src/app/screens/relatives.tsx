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
import { groupBy } from "../group";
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
          {groupBy(given, (grant) => grant.helperUserId || grant.id).map(([helper, grants]) => (
            <Grants key={helper} grants={grants} mine />
          ))}
        </section>
      )}
      {held.length > 0 && (
        <section class="stack">
          <h2>{t("myClients")}</h2>
          {groupBy(held, (grant) => grant.clientUserId).map(([client, grants]) => (
            <Grants key={client} grants={grants} />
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

/** What the signed-in person has granted to someone (`mine`), or holds from them: one grant for each organisation. */
function Grants({ grants, mine }: { grants: Relation[]; mine?: boolean }) {
  const [asking, setAsking] = useState(false);
  const name = (mine ? grants[0]?.helperName : grants[0]?.clientName) || t("unregistered");
  const end = async () => {
    const endOne = ({ clientUserId, id }: Relation) => api.delete(path`/api/v1/users/${clientUserId}/rights/${id}`);
    await Promise.all(grants.map(endOne)).finally(refresh);
    track("relatives", "withdraw");
  };
  const label = t(mine ? "withdraw" : "stopHelping");
  return (
    <article class="card stack">
      <div class="fact">
        <Avatar name={name} />
        <h3 class="grow">{name}</h3>
      </div>
      {grants.map(({ id, organizationName, validTo, rights }) => (
        <div key={id} class="stack tight">
          <p class="hint written">
            {organizationName}
            {validTo && ` · ${t("until", { day: formatDate(validTo) })}`}
          </p>
          <RightList granted={rights} />
        </div>
      ))}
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
