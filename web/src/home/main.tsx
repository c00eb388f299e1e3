// The page at /: it leads to the others, and in the demo lists the sample sign-ins.
import { api } from "../shared/api";
import { webAddress } from "../shared/http";
import { Icon, type IconName } from "../shared/icon";
import { Avatar, Header, LanguageChoice, Screen } from "../shared/layout";
import { useLoad } from "../shared/load";
import { mount } from "../shared/page";
import type { Role } from "../shared/profile";
import { Loading } from "../shared/states";
import { t } from "./texts";

interface Tour {
  password: string;
  people?: { username: string; name: string; role: Role }[];
  links?: { label: string; url: string }[];
  notes?: string[];
}

const pages = [
  ["app", "home"],
  ["rs", "video"],
  ["cxc", "people"],
  ["admin", "settings"],
  ["docs", "document"],
] as const satisfies [string, IconName][];

const pageOfRole = { client: "app", informalCarer: "app", employee: "rs", expert: "cxc", admin: "admin" } as const;

function Home() {
  const { value, error } = useLoad(() => api.get<{ demo: Tour | null }>("/home.json", { anonymous: true }), []);
  const tour = value?.demo;
  // The demo's part goes on top, and must not push a link from under a finger.
  if (!value && !error) return <Loading />;
  return (
    <>
      <Header name="Carewire" />
      <main>
        <Screen title={t("title")}>
          {tour && <Demo tour={tour} />}
          <ul class="list">
            {pages.map(([page, icon]) => (
              <li key={page}>
                <a class="item" href={`/${page}/`}>
                  <Icon name={icon} />
                  <div class="grow">
                    <h2>{t(page)}</h2>
                    <p class="hint">{t(`${page}About`)}</p>
                  </div>
                  <Icon name="next" />
                </a>
              </li>
            ))}
          </ul>
          <LanguageChoice />
        </Screen>
      </main>
    </>
  );
}

function Demo({ tour }: { tour: Tour }) {
  return (
    <section class="stack">
      <h2>{t("demo")}</h2>
      <p>
        {t("demoAbout")}
        <br />
        <code>{tour.password}</code>
      </p>
      <ul class="list">
        {tour.people?.map(({ username, name, role }) => (
          <li key={username}>
            <a class="item" href={`/${pageOfRole[role]}/?user=${encodeURIComponent(username)}`}>
              <Avatar name={name} />
              <div class="grow">
                <h3>{name}</h3>
                <p class="hint">
                  <code>{username}</code> · {t(role)} · {t(pageOfRole[role])}
                </p>
              </div>
              <Icon name="next" />
            </a>
          </li>
        ))}
      </ul>
      <div class="stack" lang="en">
        <div class="actions">
          {tour.links
            ?.filter(({ url }) => webAddress(url))
            .map(({ label, url }) => (
              <a key={url} class="button" href={url}>
                {label}
              </a>
            ))}
        </div>
        {tour.notes?.map((note) => (
          <p key={note} class="hint written">
            {note}
          </p>
        ))}
      </div>
    </section>
  );
}

mount(Home);
