// One person's page: all that an administrator can see of them and do about them.
import { api } from "../shared/api";
import { Screen } from "../shared/layout";
import { useLoad } from "../shared/load";
import { fullName, type Me } from "../shared/profile";
import { link } from "../shared/route";
import { Failure, Loaded } from "../shared/states";
import { AccountSection } from "./account";
import { PersonalData } from "./erasure";
import { Memberships } from "./memberships";
import { type AccountDetails, accountAddress, useOrganizations } from "./objects";
import { Qualifications } from "./qualifications";
import { Section } from "./section";
import { t } from "./texts/page";
import { Trail } from "./trail";

export function PersonPage({ id, me }: { id: string; me: Me }) {
  const load = useLoad(() => api.get<AccountDetails>(accountAddress(id)), [id]);
  const organizations = useOrganizations();
  return (
    <Screen title={load.value ? fullName(load.value.account) : t("person")} back={link(["people"])}>
      <Loaded load={load}>
        {(details) => {
          const subject = { ...details, organizations, isMe: details.account.id === me.id, changed: load.reload };
          return (
            <>
              <AccountSection {...subject} />
              <Failure {...organizations.failure} />
              <Memberships {...subject} />
              <Qualifications {...subject} />
              <PersonalData {...subject} />
              <Section title={t("audit")}>
                <Trail filter={{ user: id }} organizations={organizations} version={details} />
                <p>
                  <a href={link(["audit"], { by: id })}>{t("actedAs")}</a>
                </p>
              </Section>
            </>
          );
        }}
      </Loaded>
    </Screen>
  );
}
