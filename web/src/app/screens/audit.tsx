import { useState } from "preact/hooks";
import { api } from "../../shared/api";
import { Button } from "../../shared/controls";
import { formatDateTime } from "../../shared/dates";
import { Screen } from "../../shared/layout";
import { useLoad } from "../../shared/load";
import { Empty, Loaded } from "../../shared/states";
import { t, topics } from "../texts/audit";
import { t as frame } from "../texts/frame";

interface AuditRecord {
  id: string;
  at: string;
  action: "read" | "change" | "reveal" | "export" | "erase";
  topic: string;
  by: { role: string; name?: string };
}

const pageSize = 30;

export function Audit() {
  return (
    <Screen title={t("title")} back="#/settings">
      <p>{t("help")}</p>
      <Records />
    </Screen>
  );
}

function describe({ action, topic }: AuditRecord): string {
  const what = t(topics.find((known) => known === topic) ?? "other");
  return t(action === "change" || action === "export" ? action : "read", { what });
}

/** One page of records, and on request those before it. */
function Records({ before }: { before?: string }) {
  const query = { before, limit: pageSize };
  const load = useLoad(() => api.get<AuditRecord[]>("/api/v1/users/me/audit", { query }), [before]);
  const [older, setOlder] = useState(false);
  return (
    <Loaded load={load}>
      {(records) => {
        if (records.length === 0) return before ? null : <Empty icon="eye">{t("none")}</Empty>;
        return (
          <>
            <ul class="list">
              {records.map((record) => (
                <li key={record.id}>
                  <div class="item">
                    <div class="grow stack tight written">
                      <strong>{record.by.name ?? t(record.by.role === "operator" ? "operator" : "erased")}</strong>
                      <p>{describe(record)}</p>
                      <p class="hint">{formatDateTime(record.at)}</p>
                    </div>
                  </div>
                </li>
              ))}
            </ul>
            {older && <Records before={records.at(-1)?.id} />}
            {!older && records.length === pageSize && (
              <Button onClick={() => setOlder(true)}>{frame("showOlder")}</Button>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
