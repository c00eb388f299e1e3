import { Screen, SignOutButton } from "../../shared/layout";
import { morePlaces } from "../menu";
import { LinkRow } from "../parts";
import type { About } from "../people";
import { t } from "../texts/frame";

export function More({ person }: About) {
  return (
    <Screen title={t("more")}>
      <ul class="list">
        {morePlaces(person).map(({ screen, icon }) => (
          <LinkRow key={screen} href={person.link([screen])} icon={icon}>
            {t(screen)}
          </LinkRow>
        ))}
      </ul>
      <SignOutButton />
    </Screen>
  );
}
