import { api, path } from "../shared/api";
import { Button, Checkbox, Field, Select, TextArea } from "../shared/controls";
import { useLoad } from "../shared/load";
import { Badge, Failure, Loaded, Notice } from "../shared/states";
import { toggled, useValues } from "../shared/values";
import { ask, dialog, Editor, showCredentials } from "./dialogs";
import { admin, type Client, type Credentials, useOrganizations } from "./objects";
import { RowButton, Table } from "./table";
import { t } from "./texts/page";

const grants = ["authorization_code", "implicit", "password", "client_credentials"];

const addressOf = (client: Client) => admin + path`/clients/${client.clientId}`;

export function Clients() {
  const load = useLoad(() => api.get<Client[]>(`${admin}/clients`), []);
  const organizations = useOrganizations();
  const edit = (known?: Client) => dialog.set(<ClientEditor known={known} saved={load.reload} />);
  const remove = (client: Client) =>
    ask(t("remove"), client.name, t("removeAbout"), () => api.delete(addressOf(client)).then(load.reload));
  return (
    <>
      <div class="row apart">
        <p class="hint">{t("clientsAbout")}</p>
        <Button kind="primary" icon="plus" onClick={() => edit()}>
          {t("addClient")}
        </Button>
      </div>
      <Loaded load={load}>
        {(clients) => (
          <div class="card">
            <Table
              rows={clients}
              keyOf={(client) => client.clientId}
              columns={[
                [t("name"), (client) => client.name],
                [t("clientId"), (client) => <code>{client.clientId}</code>],
                [t("grants"), (client) => <code>{client.grants.join(", ")}</code>],
                [t("organization"), (client) => client.organizationId && organizations.nameOf(client.organizationId)],
                [
                  t("title"),
                  (client) => (client.admin || client.builtIn) && <Badge tone="warning">{t("administers")}</Badge>,
                ],
              ]}
              actions={(client) =>
                !client.builtIn && (
                  <>
                    <RowButton label={t("edit")} subject={client.name} onClick={() => edit(client)} />
                    <RowButton label={t("remove")} subject={client.name} onClick={() => remove(client)} />
                  </>
                )
              }
            />
          </div>
        )}
      </Loaded>
    </>
  );
}

function replaceSecret(client: Client): void {
  ask(t("newSecret"), client.name, t("newSecretAbout"), async () =>
    showCredentials(client.name, await api.post<Credentials>(`${addressOf(client)}/secret`)),
  );
}

function ClientEditor({ known, saved }: { known?: Client; saved(): void }) {
  const organizations = useOrganizations();
  const { values, bind } = useValues({
    name: known?.name ?? "",
    grants: known?.grants ?? ["authorization_code"],
    redirects: known?.redirectUris?.join("\n") ?? "",
    public: known?.public ?? false,
    admin: known?.admin ?? false,
    organizationId: known?.organizationId ?? "",
  });
  // An organisation's own app never administers.
  const administers = values.admin && !values.organizationId;
  const save = async () => {
    // What this form does not show goes back as it came.
    const client = {
      ...known,
      ...values,
      admin: administers,
      redirectUris: values.redirects.split(/\s+/).filter(Boolean),
    };
    if (known) {
      await api.put(addressOf(known), client);
    } else {
      const credentials = await api.post<Credentials>(`${admin}/clients`, client);
      if (credentials.clientSecret) showCredentials(values.name, credentials);
    }
    saved();
  };
  const owners = organizations.all.map(({ id, name }): [string, string] => [id, name]);
  return (
    <Editor title={known?.name ?? t("addClient")} save={save}>
      <Field label={t("name")} required {...bind("name")} />
      <fieldset>
        <legend>{t("grants")}</legend>
        {grants.map((grant) => (
          <Checkbox
            key={grant}
            label={grant}
            checked={values.grants.includes(grant)}
            onValue={(on) => bind("grants").onValue(toggled(values.grants, grant, on))}
          />
        ))}
      </fieldset>
      <TextArea label={t("redirects")} hint={t("oneALine")} spellcheck={false} {...bind("redirects")} />
      {!known && (
        <>
          <Failure {...organizations.failure} />
          <Select label={t("organization")} options={[["", t("none")], ...owners]} {...bind("organizationId")} />
          <Checkbox label={t("public")} checked={values.public} onValue={bind("public").onValue} />
        </>
      )}
      {!values.organizationId && (
        <Checkbox label={t("administers")} checked={values.admin} onValue={bind("admin").onValue} />
      )}
      {administers && <Notice tone="warning">{t("administersAbout")}</Notice>}
      {known && !known.public && (
        <Button icon="key" onClick={() => replaceSecret(known)}>
          {t("newSecret")}
        </Button>
      )}
    </Editor>
  );
}
