// The API reference, drawn from the node's own OpenAPI document. Like that, it is in English.
import { useState } from "preact/hooks";
import { api } from "../shared/api";
import { Field } from "../shared/controls";
import { locale } from "../shared/i18n";
import { Header, Screen } from "../shared/layout";
import { useLoad } from "../shared/load";
import { mount } from "../shared/page";
import { link, useRoute } from "../shared/route";
import { Empty, Loaded } from "../shared/states";
import { type Document, type Operation, operationsOf } from "./openapi";
import { OperationView, Prose, SchemaView } from "./reference";
import "./docs.css";

const source = "/api/v1/openapi.json";

function Docs() {
  const load = useLoad(() => api.get<Document>(source, { anonymous: true }), []);
  const [, object] = useRoute().segments;
  return (
    <>
      <Header name="Carewire">
        <a href={source}>openapi.json</a>
      </Header>
      <main class="dense reference">
        <Loaded load={load}>
          {(document) => (
            <>
              {/* Hidden, it keeps the search and what is unfolded. */}
              <div hidden={object !== undefined}>
                <Overview document={document} />
              </div>
              {object && <ObjectScreen key={object} document={document} name={object} />}
            </>
          )}
        </Loaded>
      </main>
    </>
  );
}

function Overview({ document }: { document: Document }) {
  const [search, setSearch] = useState("");
  const words = search.toLowerCase().split(/\s+/);
  const matches = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const tagOf = (operation: Operation) => operation.tags?.[0] ?? "Other";
  const operations = operationsOf(document).filter((it) =>
    matches(`${it.method} ${it.path} ${it.summary} ${tagOf(it)}`),
  );
  const objects = Object.keys(document.components.schemas).filter(matches);
  return (
    <Screen title="API reference">
      <Prose text={document.info.description} />
      <Field label="Search routes and objects" type="search" value={search} onValue={setSearch} />
      {operations.length + objects.length === 0 && <Empty>Nothing matches.</Empty>}
      {[...new Set(operations.map(tagOf))].sort().map((tag) => (
        <section key={tag} class="stack">
          <h2>{tag}</h2>
          <div class="list">
            {operations
              .filter((operation) => tagOf(operation) === tag)
              .map((operation) => (
                <OperationView key={operation.method + operation.path} document={document} operation={operation} />
              ))}
          </div>
        </section>
      ))}
      {objects.length > 0 && (
        <section class="stack">
          <h2>Objects</h2>
          <ul class="card columns">
            {objects.map((name) => (
              <li key={name}>
                <a href={link(["objects", name])}>{name}</a>
              </li>
            ))}
          </ul>
        </section>
      )}
    </Screen>
  );
}

function ObjectScreen({ document, name }: { document: Document; name: string }) {
  const schema = document.components.schemas[name];
  return (
    <Screen title={name} back="#/">
      <div class="card stack">
        {schema ? <SchemaView document={document} schema={schema} /> : <Empty>There is no such object.</Empty>}
      </div>
    </Screen>
  );
}

locale.set({ ...locale.value, tag: "en" });
mount(Docs);
