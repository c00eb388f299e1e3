// The buttons that make a phone call.

import type { ComponentChildren } from "preact";
import { Icon } from "../shared/icon";
import { telLink } from "../shared/tel";
import type { Contact } from "./care";
import { useOffices } from "./offices";
import type { Person } from "./people";
import { t } from "./texts/live";

export function numbersOf({ phoneNumber, phoneNumber2 }: Contact): string[] {
  return [...new Set([phoneNumber, phoneNumber2].filter((number) => number !== undefined))];
}

/** Shows the number too, for someone who reads on a tablet and dials on another phone. */
export function PhoneLink({ number, children }: { number: string; children?: ComponentChildren }) {
  return (
    <a class="button written" href={telLink(number)}>
      <Icon name="phone" />
      <span>
        {children} <span class="together">{number}</span>
      </span>
    </a>
  );
}

/** Belongs beside every "please call". Without `organizationId` it offers each of the person's organisations. */
export function CallOffice({ person, organizationId }: { person: Person; organizationId?: string }) {
  const offices = useOffices(person, organizationId);
  if (offices.length === 0) return null;
  return (
    <div class="actions">
      {offices.map(({ id, name, phone }) =>
        phone ? (
          <PhoneLink key={id} number={phone}>
            {t("call", { name })}
          </PhoneLink>
        ) : (
          <p key={id} class="written">
            {t("noNumber", { name })}{" "}
            {person.allows("viewContactPersons", id) && <a href={person.link(["contacts"])}>{t("tryContacts")}</a>}
          </p>
        ),
      )}
    </div>
  );
}
