import { dictionary } from "../../shared/i18n";

export const t = dictionary({
  name: ["Care App", "Pflege-App", "Appli de soins"],
  about: [
    "See when your carer comes, and stay in touch with your care service.",
    "Sehen Sie, wann Ihre Pflegekraft kommt, und bleiben Sie mit Ihrem Pflegedienst in Verbindung.",
    "Voyez quand votre soignant passe et gardez le contact avec votre service de soins.",
  ],
  haveCode: ["I have a code", "Ich habe einen Code", "J’ai un code"],

  start: ["Home", "Start", "Accueil"],
  calendar: ["Calendar", "Kalender", "Agenda"],
  requests: ["Requests", "Anfragen", "Demandes"],
  messages: ["Messages", "Nachrichten", "Messages"],
  more: ["More", "Mehr", "Plus"],
  plan: ["Care plan", "Pflegeplan", "Plan de soins"],
  contacts: ["Contacts", "Kontakte", "Contacts"],
  vitals: ["Vital data", "Vitalwerte", "Constantes"],
  invoices: ["Invoices", "Rechnungen", "Factures"],
  relatives: ["Relatives", "Angehörige", "Proches"],
  settings: ["Settings", "Einstellungen", "Réglages"],
  careOf: ["Care of", "Pflege von", "Soins de"],
  myself: ["{name} (me)", "{name} (ich)", "{name} (moi)"],
  showOlder: ["Show older ones", "Ältere anzeigen", "Afficher la suite"],

  offline: [
    "You are offline. This is how things stood on {time}.",
    "Sie sind offline. Das ist der Stand vom {time}.",
    "Vous êtes hors ligne. Voici la situation au {time}.",
  ],
  stale: [
    "The care service cannot be reached. This is how things stood on {time}.",
    "Der Pflegedienst ist nicht erreichbar. Das ist der Stand vom {time}.",
    "Le service de soins est injoignable. Voici la situation au {time}.",
  ],
  partial: [
    "One of the care services cannot be reached, so something may be missing. As of {time}.",
    "Ein Pflegedienst ist nicht erreichbar, deshalb kann etwas fehlen. Stand: {time}.",
    "Un des services de soins est injoignable : il peut manquer des éléments. Situation au {time}.",
  ],

  unread: ["unread", "ungelesen", "non lus"],
  new: ["New", "Neu", "Nouveau"],
  important: ["Important", "Wichtig", "Important"],
  readMessage: ["Read the message", "Nachricht lesen", "Lire le message"],
  markRead: ["Mark as read", "Als gelesen markieren", "Marquer comme lu"],
  markAllRead: ["Mark all as read", "Alle als gelesen markieren", "Tout marquer comme lu"],
  showRequests: ["Show the requests", "Anfragen ansehen", "Voir les demandes"],
  noMessages: [
    "There are no messages. New ones appear here by themselves.",
    "Es gibt keine Nachrichten. Neue erscheinen hier von selbst.",
    "Aucun message. Les nouveaux s’afficheront ici d’eux-mêmes.",
  ],
  notLive: [
    "You are offline. New messages will come as soon as the connection is back.",
    "Sie sind offline. Neue Nachrichten kommen, sobald die Verbindung wieder da ist.",
    "Vous êtes hors ligne. Les nouveaux messages arriveront dès le retour de la connexion.",
  ],
});
