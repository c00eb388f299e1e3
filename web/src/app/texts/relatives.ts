import { dictionary } from "../../shared/i18n";

export const t = dictionary({
  viewCareMissions: ["See visits", "Besuche sehen", "Voir les visites"],
  changeCareMissions: ["Cancel and move visits", "Besuche absagen und verschieben", "Annuler et déplacer les visites"],
  viewTasks: ["See requests", "Anfragen sehen", "Voir les demandes"],
  createTasks: ["Make requests", "Anfragen stellen", "Faire des demandes"],
  viewCarePlan: ["See the care plan", "Pflegeplan sehen", "Voir le plan de soins"],
  viewContactPersons: ["See contacts", "Kontakte sehen", "Voir les contacts"],
  viewInvoices: ["See invoices", "Rechnungen sehen", "Voir les factures"],
  viewVitalData: ["See vital data", "Vitalwerte sehen", "Voir les constantes"],
  receiveNotifications: ["Get the messages too", "Nachrichten mitbekommen", "Recevoir aussi les messages"],

  myHelpers: ["Who helps me", "Wer mir hilft", "Qui m’aide"],
  myClients: ["Whom I help", "Wem ich helfe", "Qui j’aide"],
  noHelpers: [
    "You have not shared anything with a relative.",
    "Sie haben nichts für Angehörige freigegeben.",
    "Vous n’avez rien partagé avec un proche.",
  ],
  unregistered: ["Not registered yet", "Noch nicht registriert", "Pas encore inscrit"],
  until: ["Until {day}", "Bis {day}", "Jusqu’au {day}"],
  withdraw: ["End access", "Zugriff beenden", "Retirer l’accès"],
  withdrawHelp: [
    "{name} will lose these rights at once. You can send a new invitation later.",
    "{name} verliert diese Rechte sofort. Sie können später neu einladen.",
    "{name} perdra ces droits tout de suite. Vous pourrez l’inviter de nouveau.",
  ],
  stopHelping: ["Give up my access", "Meinen Zugriff aufgeben", "Renoncer à mon accès"],
  stopHelpingHelp: [
    "You will lose these rights for {name} at once, until you are given them again.",
    "Sie verlieren diese Rechte für {name} sofort, bis sie Ihnen neu erteilt werden.",
    "Vous perdrez tout de suite ces droits pour {name}, jusqu’à ce qu’on vous les redonne.",
  ],
  yesEnd: ["Yes, end it", "Ja, beenden", "Oui, y mettre fin"],

  invite: ["Invite a relative", "Angehörige einladen", "Inviter un proche"],
  whatMayTheyDo: ["What may they do?", "Was darf die Person?", "Que pourra faire cette personne ?"],
  lastDay: ["Until when? (optional)", "Bis wann? (freiwillig)", "Jusqu’à quand ? (facultatif)"],
  chooseOne: [
    "Please tick at least one.",
    "Bitte wählen Sie mindestens eines aus.",
    "Veuillez cocher au moins une case.",
  ],
  nothingToShare: [
    "No care service looks after you here, so there is nothing to share.",
    "Sie werden hier von keinem Pflegedienst betreut, deshalb gibt es nichts freizugeben.",
    "Aucun service de soins ne vous suit ici : il n’y a rien à partager.",
  ],
  makeCode: ["Make a code", "Code erstellen", "Créer un code"],
  yourCode: ["The invitation code", "Der Einladungscode", "Le code d’invitation"],
  stepGive: [
    "Give this code to your relative now. It is shown only once.",
    "Geben Sie diesen Code jetzt weiter. Er wird nur einmal angezeigt.",
    "Donnez ce code à votre proche maintenant. Il ne s’affiche qu’une fois.",
  ],
  stepEnter: [
    "They open {address} and choose “I have a code”.",
    "Die Person öffnet {address} und wählt „Ich habe einen Code“.",
    "Votre proche ouvre {address} et choisit « J’ai un code ».",
  ],
  stepApprove: [
    "You get a message, and approve them under “Relatives”. Until then they see nothing.",
    "Sie bekommen eine Nachricht und bestätigen die Person unter „Angehörige“. Bis dahin sieht sie nichts.",
    "Vous recevez un message et confirmez sous « Proches ». D’ici là, rien n’est visible.",
  ],
  validUntil: ["The code works until {day}.", "Der Code gilt bis {day}.", "Le code est valable jusqu’au {day}."],
  openInvitation: ["Open invitation", "Offene Einladung", "Invitation en attente"],
  cancelInvitation: ["Withdraw the invitation", "Einladung zurückziehen", "Retirer l’invitation"],
  accepted: ["{name} has accepted", "{name} hat angenommen", "{name} a accepté"],
  approveHelp: [
    "Their username is {username}. Approve only if this is the person you invited. They may then:",
    "Der Benutzername ist {username}. Bestätigen Sie nur, wenn Sie diese Person eingeladen haben. Sie darf dann:",
    "Son identifiant est {username}. Ne confirmez que s’il s’agit de la personne invitée. Elle pourra alors :",
  ],
  approve: ["Approve", "Bestätigen", "Confirmer"],
  turnDown: ["Turn down", "Ablehnen", "Refuser"],
});
