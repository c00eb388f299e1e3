import { dictionary } from "../../shared/i18n";

/** The words of a person's account, memberships and qualifications. */
export const t = dictionary({
  account: ["Account", "Konto", "Compte"],
  adminAbout: [
    "An administrator can reach everyone’s data, in every organisation.",
    "Die Administration kann auf die Daten aller Personen in allen Organisationen zugreifen.",
    "L’administration peut accéder aux données de tous, dans toutes les organisations.",
  ],
  disableAbout: [
    "The person is signed out everywhere, and cannot sign in until the account is enabled again.",
    "Die Person wird überall abgemeldet und kann sich erst wieder anmelden, wenn das Konto entsperrt ist.",
    "La personne est déconnectée partout et ne pourra se reconnecter qu’une fois le compte réactivé.",
  ],
  helpersGoOn: [
    "Helpers with access at {organization}: {count}. They keep it while the account is disabled, until the membership ends.",
    "Angehörige mit Zugang bei {organization}: {count}. Sie behalten ihn trotz der Sperre, bis die Mitgliedschaft endet.",
    "Aidants ayant accès chez {organization} : {count}. Ils le gardent malgré la désactivation, jusqu’à la fin de l’adhésion.",
  ],
  alsoEnd: [
    "Also end the membership at {organization}",
    "Auch die Mitgliedschaft bei {organization} beenden",
    "Mettre aussi fin à l’adhésion chez {organization}",
  ],
  enable: ["Enable this account", "Dieses Konto entsperren", "Réactiver ce compte"],
  enableAbout: [
    "The person can sign in again.",
    "Die Person kann sich wieder anmelden.",
    "La personne pourra de nouveau se connecter.",
  ],

  memberships: ["Memberships", "Mitgliedschaften", "Adhésions"],
  noMemberships: [
    "This person belongs to no organisation.",
    "Diese Person gehört keiner Organisation an.",
    "Cette personne n’appartient à aucune organisation.",
  ],
  knownAs: ["Known there as", "Dortige Kennung", "Identifiant sur place"],
  knownAsHint: [
    "The organisation’s own id for this person, if it has one. The account then sees the care that is recorded under it.",
    "Die Kennung, die die Organisation für diese Person führt, falls es eine gibt. Das Konto sieht dann die darunter erfasste Pflege.",
    "L’identifiant de cette personne dans l’organisation, s’il existe. Le compte verra alors les soins qui y sont rattachés.",
  ],
  helpers: ["Helpers", "Angehörige mit Zugang", "Aidants"],
  link: ["Link to an organisation", "Mit einer Organisation verknüpfen", "Rattacher à une organisation"],
  changeRole: ["Change the role", "Rolle ändern", "Changer le rôle"],
  roleAbout: [
    "It counts at once, and only in this organisation. Carers and experts see and call all its members, and experts take its calls for help.",
    "Sie gilt sofort und nur in dieser Organisation. Pflege- und Fachkräfte sehen und erreichen alle ihre Mitglieder, Fachkräfte nehmen ihre Hilferufe an.",
    "Il s’applique aussitôt, dans cette organisation seulement. Soignants et experts voient et appellent tous ses membres, et les experts prennent ses appels.",
  ],
  roleFromOrganization: [
    "If the organisation registers this person again, its own record may change the role back.",
    "Registriert die Organisation diese Person erneut, kann ihr Eintrag die Rolle wieder ändern.",
    "Si l’organisation réinscrit cette personne, sa propre fiche peut rétablir le rôle.",
  ],
  end: ["End the membership", "Mitgliedschaft beenden", "Mettre fin à l’adhésion"],
  endAbout: [
    "With the membership end the role, all rights given and held there, and that organisation’s messages, visits, reminders and calls. They cannot be brought back.",
    "Mit der Mitgliedschaft enden die Rolle, alle dort erteilten und erhaltenen Rechte sowie die Nachrichten, Besuche, Erinnerungen und Anrufe dieser Organisation. Sie lassen sich nicht zurückholen.",
    "Avec l’adhésion prennent fin le rôle, tous les droits donnés et reçus, ainsi que les messages, visites, rappels et appels de cette organisation. Ils ne pourront pas être rétablis.",
  ],
  accountStays: ["The account stays.", "Das Konto bleibt bestehen.", "Le compte est conservé."],
  accountGoes: [
    "The account has never been used, and is removed too.",
    "Das Konto wurde nie benutzt und wird ebenfalls entfernt.",
    "Le compte n’a jamais servi et sera supprimé aussi.",
  ],
  wrongPerson: [
    "The wrong person used the code",
    "Die falsche Person hat den Code eingelöst",
    "La mauvaise personne a utilisé le code",
  ],
  undo: ["Undo the use of the code", "Einlösung rückgängig machen", "Annuler l’utilisation du code"],
  undoAbout: [
    "This account loses the membership and all that came with it. The person whom the code was for keeps their messages and the rights that the organisation gave, and needs a new code from the organisation.",
    "Dieses Konto verliert die Mitgliedschaft und alles, was dazugehört. Die Person, für die der Code war, behält ihre Nachrichten und die von der Organisation erteilten Rechte und braucht von ihr einen neuen Code.",
    "Ce compte perd l’adhésion et tout ce qui en découle. Le vrai destinataire du code garde ses messages et les droits donnés par l’organisation, qui devra lui remettre un nouveau code.",
  ],

  qualifications: ["Qualifications", "Qualifikationen", "Qualifications"],
  qualificationsAbout: [
    "Carers see them when they choose an expert. An organisation’s own list for the person comes first.",
    "Pflegekräfte sehen sie bei der Wahl einer Fachkraft. Die Angaben der Organisation haben Vorrang.",
    "Les soignants les voient en choisissant un expert. La liste de l’organisation est prioritaire.",
  ],
  editQualifications: ["Edit the qualifications", "Qualifikationen bearbeiten", "Modifier les qualifications"],
});
