import { Store } from "./store";

export const languages = { en: "English", de: "Deutsch", fr: "Français" } as const;
export type Language = keyof typeof languages;

/** How texts and dates are shown: a language tag such as de-AT, and a time zone. */
export interface Locale {
  tag: string;
  timeZone: string;
}

const usualTags: Record<Language, string> = { en: "en-GB", de: "de-AT", fr: "fr-FR" };

export function languageOf(tag: string): Language | undefined {
  const base = tag.toLowerCase().split("-")[0] ?? "";
  return Object.hasOwn(languages, base) ? (base as Language) : undefined;
}

/** Returns a tag with a region: the browser's own for that language, if it has one. */
export function tagFor(wanted: Language): string {
  return (
    navigator.languages.find((tag) => /^\w\w-[A-Z]{2}$/.test(tag) && languageOf(tag) === wanted) ?? usualTags[wanted]
  );
}

export const locale = new Store<Locale>({
  tag: tagFor(navigator.languages.map(languageOf).find(Boolean) ?? "en"),
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
});

export function language(): Language {
  return languageOf(locale.value.tag) ?? "en";
}

type Entry = readonly [english: string, german: string, french: string];
type Names<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | Names<Rest> : never;
type Values<Text> = [Names<Text>] extends [never] ? [] : [values: Record<Names<Text>, string | number>];

/**
 * Turns texts into the function that translates them. The type checker refuses
 * an unknown key, a missing language and a missing value.
 *
 *     const t = dictionary({ hello: ["Hello, {name}", "Hallo, {name}", "Bonjour, {name}"] });
 *     t("hello", { name });
 */
export function dictionary<const Texts extends Record<string, Entry>>(texts: Texts) {
  return <Key extends keyof Texts>(key: Key, ...[values]: Values<Texts[Key][0]>): string => {
    const [en, de, fr] = texts[key] as Entry;
    const given: Record<string, string | number> = values ?? {};
    return { en, de, fr }[language()].replace(/\{(\w+)\}/g, (_, name) => String(given[name]));
  };
}
