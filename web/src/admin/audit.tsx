// The whole audit trail, and the form that narrows it.
import { useState } from "preact/hooks";
import { Button, Field, Select } from "../shared/controls";
import { addDays, instantOf, isDay } from "../shared/dates";
import { useRoute } from "../shared/route";
import { Failure } from "../shared/states";
import { useValues } from "../shared/values";
import { useOrganizations } from "./objects";
import { t as words } from "./texts/privacy";
import { Trail } from "./trail";

const actions = ["read", "change", "export", "erase", "reveal"] as const;

/** Reads a person as the commands do: digits alone are an account's number, and `@42` is the username 42. */
function account(typed: string): string {
  const text = typed.trim();
  return /^(\d*|@.*)$/.test(text) ? text : `@${text}`;
}

export function Audit() {
  const organizations = useOrganizations();
  const by = useRoute().query.get("by") ?? "";
  const { values, bind } = useValues({ user: "", by, organization: "", action: "", since: "", until: "" });
  const [{ round, asked }, setSearch] = useState({ round: 0, asked: values });
  const search = (event: Event) => {
    event.preventDefault();
    setSearch({ round: round + 1, asked: values });
  };
  const filter = {
    ...asked,
    user: account(asked.user),
    by: account(asked.by),
    // The server would take a bare day for one in UTC.
    since: isDay(asked.since) ? instantOf(asked.since, "00:00").toISOString() : "",
    until: isDay(asked.until) ? new Date(instantOf(addDays(asked.until, 1), "00:00").getTime() - 1).toISOString() : "",
  };
  const any: [string, string] = ["", words("any")];
  const owners = organizations.all.map(({ id, name }): [string, string] => [id, name]);
  const kinds = actions.map((action): [string, string] => [action, words(`${action}Action`)]);
  return (
    <>
      <Failure {...organizations.failure} />
      <form class="card stack" onSubmit={search}>
        <div class="filters">
          <Field label={words("whose")} hint={words("accountHint")} autocapitalize="none" {...bind("user")} />
          <Field label={words("byPerson")} hint={words("accountHint")} autocapitalize="none" {...bind("by")} />
          <Select label={words("byOrganization")} options={[any, ...owners]} {...bind("organization")} />
          <Select label={words("what")} options={[any, ...kinds]} {...bind("action")} />
          <Field label={words("firstDay")} type="date" {...bind("since")} />
          <Field label={words("lastDay")} type="date" min={values.since} {...bind("until")} />
        </div>
        <div class="actions">
          <Button type="submit" kind="primary">
            {words("search")}
          </Button>
        </div>
      </form>
      <div class="card stack">
        <Trail key={round} filter={filter} organizations={organizations} />
      </div>
    </>
  );
}
