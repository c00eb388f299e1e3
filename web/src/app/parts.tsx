// Small pieces that several screens share.
import { Button } from "../shared/controls";
import { Icon, type IconName } from "../shared/icon";
import { Badge } from "../shared/states";
import { type GrantedRight, type Right, rights, type Service } from "./care";
import { t as relatives } from "./texts/relatives";
import { t as visits } from "./texts/visits";

/** A row of a `.list` that leads to a screen. */
export function LinkRow({ href, icon, children }: { href: string; icon: IconName; children: string }) {
  return (
    <li>
      <a class="item" href={href}>
        <Icon name={icon} />
        <strong class="grow">{children}</strong>
        <Icon name="next" />
      </a>
    </li>
  );
}

type Step = [label: string, go: () => void];

/** The name of a period, between the buttons that lead to its neighbours. */
export function Stepper({ title, previous, next }: { title: string; previous: Step; next?: Step }) {
  return (
    <div class="stepper">
      <Button icon="previous" aria-label={previous[0]} onClick={previous[1]} />
      <h2 aria-live="polite">{title}</h2>
      {next && <Button icon="next" aria-label={next[0]} onClick={next[1]} />}
    </div>
  );
}

export function ServiceList({ services }: { services: Service[] }) {
  return (
    <ul class="list">
      {services.map(({ id, name, description, status, statusDescription }) => (
        <li key={id}>
          <div class="item">
            <div class="grow stack tight">
              <div class="row apart">
                <strong class="written">{name}</strong>
                {status && <Badge tone={status === "done" ? "good" : "warning"}>{visits(status)}</Badge>}
              </div>
              {description && <p class="hint written">{description}</p>}
              {statusDescription && <p class="written">{statusDescription}</p>}
            </div>
          </div>
        </li>
      ))}
    </ul>
  );
}

/** Lists the rights that Carewire acts on. An organisation's own ones grant nothing here. */
export function RightList({ granted }: { granted: GrantedRight[] }) {
  const held = (right: Right) => granted.some(({ id }) => id === right);
  return (
    <ul class="stack tight">
      {rights.filter(held).map((right) => (
        <li key={right} class="fact">
          <Icon name="check" />
          {relatives(right)}
        </li>
      ))}
    </ul>
  );
}
