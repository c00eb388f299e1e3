import { useEffect, useState } from "preact/hooks";
import { api, path } from "../shared/api";
import { Button, Checkbox, Field, Select } from "../shared/controls";
import { formatDateTime } from "../shared/dates";
import { useLoad } from "../shared/load";
import { fullName } from "../shared/profile";
import { Badge, Empty, Loaded } from "../shared/states";
import { toggled, useValues } from "../shared/values";
import { ask, dialog, Editor, showOnce } from "./dialogs";
import { type Account, admin, listOrganizations } from "./objects";
import { RowButton, Table } from "./table";
import { t } from "./texts";

const pageSize = 50;
const typingPause = 250;
const roles = ["client", "informalCarer", "employee", "expert", "admin"] as const;

export function People() {
  const [typed, setTyped] = useState("");
  // `starts` has the id before each page up to the one that is shown.
  const [{ text, starts }, setSearch] = useState({ text: "", starts: ["0"] });
  useEffect(() => {
    const timer = setTimeout(() => typed !== text && setSearch({ text: typed, starts: ["0"] }), typingPause);
    return () => clearTimeout(timer);
  }, [typed, text]);

  const query = { after: starts.at(-1), limit: pageSize + 1 };
  const load = useLoad(() => api.post<Account[]>(`${admin}/user-search`, { text }, { query }), [text, query]);
  const next = load.value?.[pageSize] && load.value[pageSize - 1]?.id;
  return (
    <>
      <div class="row apart toolbar">
        <div class="search">
          <Field label={t("search")} type="search" value={typed} onValue={setTyped} />
        </div>
        <Button kind="primary" icon="plus" onClick={() => dialog.set(<NewPerson saved={load.reload} />)}>
          {t("addPerson")}
        </Button>
      </div>
      <Loaded load={load}>
        {(people) =>
          people.length === 0 ? (
            <Empty icon="people">{t("nobody")}</Empty>
          ) : (
            <PeopleTable people={people.slice(0, pageSize)} changed={load.reload} />
          )
        }
      </Loaded>
      <div class="actions">
        {starts.length > 1 && (
          <Button onClick={() => setSearch({ text, starts: starts.slice(0, -1) })}>{t("previousPage")}</Button>
        )}
        {next && <Button onClick={() => setSearch({ text, starts: [...starts, next] })}>{t("nextPage")}</Button>}
      </div>
    </>
  );
}

function PeopleTable({ people, changed }: { people: Account[]; changed(): void }) {
  const edit = (person: Account) => dialog.set(<KnownPerson person={person} saved={changed} />);
  return (
    <div class="card">
      <Table
        rows={people}
        keyOf={(person) => person.id}
        columns={[
          [t("name"), fullName],
          [t("username"), (person) => person.username && <code>{person.username}</code>],
          [t("role"), (person) => t(person.role)],
          [t("organizations"), (person) => person.organizations.map((each) => each.organizationId).join(", ")],
          [t("extension"), (person) => person.ext],
          [t("state"), (person) => <AccountState {...person} />],
        ]}
        actions={(person) => <RowButton label={t("edit")} subject={fullName(person)} onClick={() => edit(person)} />}
      />
    </div>
  );
}

function AccountState({ disabled, username }: Account) {
  if (disabled) return <Badge tone="bad">{t("disabled")}</Badge>;
  return username ? <Badge tone="good">{t("active")}</Badge> : <Badge>{t("invited")}</Badge>;
}

const roleOptions = () => roles.map((role): [string, string] => [role, t(role)]);

function NewPerson({ saved }: { saved(): void }) {
  const organizations = useLoad(listOrganizations, []);
  const { values, bind } = useValues({ firstname: "", lastname: "", username: "", password: "", role: "employee" });
  const [chosen, setChosen] = useState<string[]>([]);
  const memberships = chosen.map((organizationId) => ({ organizationId }));
  const save = () => api.post(`${admin}/users`, { ...values, organizations: memberships }).then(saved);
  return (
    <Editor title={t("addPerson")} save={save}>
      <Field label={t("firstname")} required autocomplete="off" {...bind("firstname")} />
      <Field label={t("lastname")} required autocomplete="off" {...bind("lastname")} />
      <Field label={t("username")} required autocomplete="off" autocapitalize="none" {...bind("username")} />
      <Field label={t("password")} required type="password" autocomplete="new-password" {...bind("password")} />
      <Select label={t("role")} options={roleOptions()} {...bind("role")} />
      <fieldset>
        <legend>{t("organizations")}</legend>
        <Loaded load={organizations}>
          {(all) =>
            all.map(({ id, name }) => (
              <Checkbox
                key={id}
                label={name}
                checked={chosen.includes(id)}
                onValue={(on) => setChosen(toggled(chosen, id, on))}
              />
            ))
          }
        </Loaded>
      </fieldset>
    </Editor>
  );
}

function KnownPerson({ person, saved }: { person: Account; saved(): void }) {
  const address = admin + path`/users/${person.id}`;
  const { firstname, lastname, role, disabled } = person;
  const { values, bind } = useValues({ firstname, lastname, role: role as string, disabled });
  const save = async () => {
    await api.patch(address, { firstname: values.firstname, lastname: values.lastname, role: values.role });
    if (values.disabled !== disabled) await api.post(`${address}/${values.disabled ? "disable" : "enable"}`);
    saved();
  };
  const issueCode = async () => {
    const reset = await api.post<{ code: string; validThrough: string }>(`${address}/reset-code`);
    showOnce(fullName(person), [
      [t("resetCode"), reset.code],
      [t("validThrough"), formatDateTime(reset.validThrough)],
    ]);
  };
  return (
    <Editor title={fullName(person)} save={save}>
      <Field label={t("firstname")} autocomplete="off" {...bind("firstname")} />
      <Field label={t("lastname")} required autocomplete="off" {...bind("lastname")} />
      <Select label={t("role")} options={roleOptions()} {...bind("role")} />
      <Checkbox label={t("disable")} checked={values.disabled} onValue={bind("disabled").onValue} />
      {person.username && (
        <Button icon="key" onClick={() => ask(t("issueCode"), fullName(person), t("issueCodeAbout"), issueCode)}>
          {t("issueCode")}
        </Button>
      )}
    </Editor>
  );
}
