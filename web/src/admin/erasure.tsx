// Handing out a person's data, erasing it, and answering their own request for that.
import { useState } from "preact/hooks";
import { api, path } from "../shared/api";
import { Button, TextArea } from "../shared/controls";
import { formatDate } from "../shared/dates";
import { saveExport } from "../shared/download";
import { useAction, useLoad } from "../shared/load";
import { fullName } from "../shared/profile";
import { link, navigate } from "../shared/route";
import { Failure, Notice } from "../shared/states";
import { dialog, Editor, Irreversible, tell } from "./dialogs";
import { useLive } from "./live";
import { type Account, accountAddress, admin, type Subject } from "./objects";
import { Section } from "./section";
import { RowButton, Table } from "./table";
import { t } from "./texts/page";
import { t as words } from "./texts/privacy";

interface ErasureRequest {
  account: Account;
  requestedAt: string;
}

const listRequests = () => api.get<ErasureRequest[]>(`${admin}/erasure-requests`);

function askToErase(account: Account, done: () => void): void {
  const name = fullName(account);
  const erase = async () => {
    const { state } = await api.post<{ state: string }>(`${accountAddress(account.id)}/erasure`);
    tell(name, words(state === "done" ? "erased" : "erasing"));
    done();
  };
  dialog.set(
    <Irreversible subject={name} verb={words("erase")} word={account.username || account.lastname} act={erase}>
      <p>{words("eraseAbout")}</p>
      <p>{words("eraseLeaves")}</p>
    </Irreversible>,
  );
}

function Decline({ account, done }: { account: Account; done(): void }) {
  const [reason, setReason] = useState("");
  const send = () => api.post(admin + path`/erasure-requests/${account.id}/decline`, { reason }).finally(done);
  return (
    <Editor title={`${words("decline")}: ${fullName(account)}`} save={send} submit={words("decline")}>
      <TextArea
        label={words("reason")}
        hint={words("reasonHint")}
        required
        maxLength={1000}
        value={reason}
        onValue={setReason}
      />
    </Editor>
  );
}

/** Takes no room while nobody waits. */
export function ErasureRequests({ myId }: { myId: string }) {
  const { value: requests, error, reload } = useLive(listRequests, 10_000);
  if (error === undefined && !requests?.length) return null;
  return (
    <Section title={words("requests")}>
      <Failure error={error} retry={reload} />
      {requests && (
        <>
          <Notice tone="warning">{words("requestsAbout")}</Notice>
          <Table
            rows={requests}
            keyOf={({ account }) => account.id}
            columns={[
              [t("name"), ({ account }) => <a href={link(["people", account.id])}>{fullName(account)}</a>],
              [t("username"), ({ account }) => <code>{account.username}</code>],
              [t("since"), ({ requestedAt }) => formatDate(requestedAt)],
            ]}
            actions={({ account }) => (
              <>
                {account.id !== myId && (
                  <RowButton
                    label={words("erase")}
                    subject={fullName(account)}
                    onClick={() => askToErase(account, reload)}
                  />
                )}
                <RowButton
                  label={words("decline")}
                  subject={fullName(account)}
                  onClick={() => dialog.set(<Decline account={account} done={reload} />)}
                />
              </>
            )}
          />
        </>
      )}
    </Section>
  );
}

export function PersonalData({ account, isMe, changed }: Subject) {
  const requests = useLoad(listRequests, []);
  const request = requests.value?.find((each) => each.account.id === account.id);
  const address = `${accountAddress(account.id)}/export`;
  const save = useAction(() => saveExport(address, account.username || account.id).then(changed));
  const declined = () => {
    requests.reload();
    changed();
  };
  return (
    <Section title={words("data")}>
      <Failure error={requests.error} retry={requests.reload} />
      {request && (
        <Notice tone="warning">
          <p>{words("requested", { day: formatDate(request.requestedAt) })}</p>
          <Button onClick={() => dialog.set(<Decline account={account} done={declined} />)}>{words("decline")}</Button>
        </Notice>
      )}
      <p class="hint">{words("exportAbout")}</p>
      <Failure error={save.error} />
      <div class="actions">
        <Button icon="download" busy={save.busy} onClick={() => save.run()}>
          {words("export")}
        </Button>
        {!isMe && (
          <Button onClick={() => askToErase(account, () => navigate(link(["people"])))}>{words("erase")}</Button>
        )}
      </div>
    </Section>
  );
}
