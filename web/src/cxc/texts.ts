import { dictionary } from "../shared/i18n";

export const t = dictionary({
  about: [
    "Take carers’ video calls, and show them what to do.",
    "Nehmen Sie Videoanrufe von Pflegekräften an und zeigen Sie ihnen, was zu tun ist.",
    "Répondez aux appels vidéo des soignants et montrez-leur quoi faire.",
  ],
  title: ["Your calls", "Ihre Anrufe", "Vos appels"],
  availability: ["Availability", "Erreichbarkeit", "Disponibilité"],
  available: ["Available", "Erreichbar", "Disponible"],
  away: ["Away", "Abwesend", "Absent"],
  availableTitle: ["You are available", "Sie sind erreichbar", "Vous êtes disponible"],
  availableHint: [
    "Calls ring here while this page is open.",
    "Anrufe läuten hier, solange diese Seite geöffnet ist.",
    "Les appels sonnent ici tant que cette page est ouverte.",
  ],
  awayTitle: ["You are away", "Sie sind abwesend", "Vous n’êtes pas disponible"],
  awayHint: [
    "Only calls meant for you in person ring here.",
    "Hier läuten nur Anrufe an Sie persönlich.",
    "Seuls les appels qui vous sont destinés sonnent ici.",
  ],
  unreachableTitle: ["Connecting…", "Verbindung wird aufgebaut …", "Connexion…"],
  unreachableHint: [
    "No call can reach you yet.",
    "Noch kann Sie kein Anruf erreichen.",
    "Aucun appel ne peut encore vous joindre.",
  ],
  noExpert: [
    "Your account is not an expert’s, so only calls meant for you in person ring here.",
    "Ihr Konto ist nicht das einer Fachkraft. Hier läuten nur Anrufe an Sie persönlich.",
    "Votre compte n’est pas celui d’un expert : seuls les appels qui vous sont destinés sonnent ici.",
  ],
  silent: [
    "The browser keeps this page silent, so you would not hear a call.",
    "Der Browser hält diese Seite stumm. Sie würden einen Anruf nicht hören.",
    "Le navigateur coupe le son de cette page : vous n’entendriez pas un appel.",
  ],
  allowSound: ["Turn on the ring tone", "Klingelton einschalten", "Activer la sonnerie"],
  noMissed: ["You have not missed a call.", "Sie haben keinen Anruf verpasst.", "Vous n’avez manqué aucun appel."],

  cameraOff: ["Camera off", "Kamera aus", "Couper la caméra"],
  transfer: ["Transfer", "Übergeben", "Transférer"],
  transferTitle: ["Transfer the call", "Gespräch übergeben", "Transférer l’appel"],
  transferHint: [
    "You stay in the call until your colleague answers.",
    "Sie bleiben im Gespräch, bis die andere Fachkraft abnimmt.",
    "Vous restez en ligne jusqu’à ce que votre collègue réponde.",
  ],
  noColleague: [
    "No other expert is available just now.",
    "Gerade ist keine andere Fachkraft erreichbar.",
    "Aucun autre expert n’est disponible pour le moment.",
  ],
  transferring: ["Calling {name}…", "{name} wird angerufen …", "Appel de {name} en cours…"],
  transferFailed: [
    "{name} did not take the call. It stays with you.",
    "{name} hat nicht übernommen. Das Gespräch bleibt bei Ihnen.",
    "{name} n’a pas pris l’appel. Vous le gardez.",
  ],

  freeze: ["Freeze and draw", "Standbild zeichnen", "Figer et dessiner"],
  drawTitle: ["Draw on the picture", "In das Bild zeichnen", "Dessiner sur l’image"],
  drawHint: [
    "Drag, or click at each end. With the keyboard: arrow keys move the pen, and Space lowers and lifts it.",
    "Ziehen Sie oder klicken Sie an beide Enden. Mit der Tastatur: Pfeiltasten bewegen den Stift, die Leertaste senkt und hebt ihn.",
    "Faites glisser ou cliquez à chaque extrémité. Au clavier : les flèches déplacent le crayon, Espace le pose et le lève.",
  ],
  sheet: ["Picture to draw on", "Bild zum Zeichnen", "Image à annoter"],
  tool: ["Tool", "Werkzeug", "Outil"],
  arrow: ["Arrow", "Pfeil", "Flèche"],
  stroke: ["Freehand", "Freihand", "Main levée"],
  colour: ["Colour", "Farbe", "Couleur"],
  yellow: ["Yellow", "Gelb", "Jaune"],
  red: ["Red", "Rot", "Rouge"],
  blue: ["Blue", "Blau", "Bleu"],
  penDown: ["The pen is down", "Stift ist aufgesetzt", "Le crayon est posé"],
  markCount: ["Marks: {count}", "Markierungen: {count}", "Repères : {count}"],
  undo: ["Undo", "Rückgängig", "Défaire"],
  sendDrawing: ["Send the picture", "Bild senden", "Envoyer l’image"],
});
