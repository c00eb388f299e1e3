import { dictionary } from "../../shared/i18n";

/** The kinds of data that have a name below. */
export const topics = [
  "caremissions",
  "tasks",
  "careplan",
  "invoices",
  "vitaldata",
  "contactpersons",
  "notifications",
  "profile",
  "rights",
  "registration",
  "account",
  "password",
  "everything",
] as const;

export const t = dictionary({
  title: ["Who has seen my data", "Wer meine Daten gesehen hat", "Qui a consulté mes données"],
  help: [
    "What others have seen or changed through Carewire. Your care service’s own records are not covered.",
    "Was andere über Carewire gesehen oder geändert haben. Die eigenen Unterlagen Ihres Pflegedienstes gehören nicht dazu.",
    "Ce que d’autres ont vu ou modifié dans Carewire. Les dossiers propres à votre service de soins n’en font pas partie.",
  ],
  none: [
    "Nobody else has seen your data.",
    "Niemand sonst hat Ihre Daten gesehen.",
    "Personne d’autre n’a consulté vos données.",
  ],
  operator: ["The operator of Carewire", "Der Betreiber von Carewire", "L’exploitant de Carewire"],
  erased: ["A deleted account", "Ein gelöschtes Konto", "Un compte supprimé"],
  read: ["Seen: {what}", "Gesehen: {what}", "Consulté : {what}"],
  change: ["Changed: {what}", "Geändert: {what}", "Modifié : {what}"],
  export: ["Exported: {what}", "Exportiert: {what}", "Exporté : {what}"],

  caremissions: ["visits", "Besuche", "visites"],
  tasks: ["requests", "Anfragen", "demandes"],
  careplan: ["care plan", "Pflegeplan", "plan de soins"],
  invoices: ["invoices", "Rechnungen", "factures"],
  vitaldata: ["vital data", "Vitalwerte", "constantes"],
  contactpersons: ["contacts", "Kontakte", "contacts"],
  notifications: ["messages", "Nachrichten", "messages"],
  profile: ["personal details", "Angaben zur Person", "informations personnelles"],
  rights: ["relatives’ rights", "Rechte der Angehörigen", "droits des proches"],
  registration: ["registration", "Registrierung", "inscription"],
  account: ["account", "Konto", "compte"],
  password: ["code for a new password", "Code für ein neues Passwort", "code pour un nouveau mot de passe"],
  everything: ["all data", "alle Daten", "toutes les données"],
  other: ["stored data", "gespeicherte Daten", "données enregistrées"],
});
