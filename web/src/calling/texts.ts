import { dictionary } from "../shared/i18n";

export const t = dictionary({
  lineLost: [
    "There is no connection, so no call can start. The page keeps trying by itself.",
    "Es besteht keine Verbindung, daher sind keine Anrufe möglich. Die Seite versucht es von selbst weiter.",
    "Pas de connexion : aucun appel n’est possible. La page réessaie toute seule.",
  ],

  // People
  anyExpert: ["Any expert", "Nächste freie Fachkraft", "Premier expert disponible"],
  unknownPerson: ["Unknown person", "Unbekannte Person", "Personne inconnue"],
  qualifications: ["Qualifications", "Qualifikationen", "Qualifications"],
  homeBase: ["Home base", "Stützpunkt", "Antenne"],
  contactNumber: ["Telephone", "Telefon", "Téléphone"],
  additionalInfo: ["Note", "Hinweis", "Remarque"],
  openRecord: ["Open the record", "Akte öffnen", "Ouvrir le dossier"],
  missedCalls: ["Missed calls", "Verpasste Anrufe", "Appels manqués"],
  spokenSince: ["Spoken since", "Inzwischen gesprochen", "Joint depuis"],
  callCount: ["{count} calls", "{count} Anrufe", "{count} appels"],
  callBack: ["Call back", "Zurückrufen", "Rappeler"],
  callAgain: ["Call again", "Noch einmal anrufen", "Appeler à nouveau"],

  // Before a call
  incomingCall: ["Incoming call", "Eingehender Anruf", "Appel entrant"],
  outgoingCall: ["Calling", "Anruf an", "Appel vers"],
  preparing: [
    "Starting the camera and microphone. If the browser asks, please allow them.",
    "Kamera und Mikrofon werden gestartet. Wenn der Browser fragt, erlauben Sie bitte beide.",
    "Démarrage de la caméra et du micro. Si le navigateur le demande, autorisez-les.",
  ],
  dialling: ["Waiting for an answer…", "Warten auf Antwort …", "En attente d’une réponse…"],
  place: [
    "You are number {place} in the queue.",
    "Sie sind auf Platz {place} der Warteschlange.",
    "Vous êtes numéro {place} dans la file d’attente.",
  ],
  placeHint: [
    "If you stop waiting, the experts are asked to call you back. In an emergency, call 112.",
    "Wenn Sie nicht länger warten, werden die Fachkräfte um Rückruf gebeten. Wählen Sie im Notfall 112.",
    "Si vous cessez d’attendre, les experts sont invités à vous rappeler. En cas d’urgence, appelez le 112.",
  ],
  connecting: ["Connecting…", "Verbindung wird aufgebaut …", "Connexion…"],
  answer: ["Answer", "Annehmen", "Répondre"],
  decline: ["Decline", "Ablehnen", "Refuser"],
  withoutCamera: ["Use sound only", "Nur mit Ton fortfahren", "Continuer avec le son seul"],
  cameraDenied: [
    "This page may not use the camera. You can allow it with the symbol beside the browser’s address.",
    "Diese Seite darf die Kamera nicht verwenden. Sie können es über das Symbol neben der Adresse im Browser erlauben.",
    "Cette page n’a pas accès à la caméra. Vous pouvez l’autoriser avec le symbole à côté de l’adresse.",
  ],
  cameraMissing: ["No camera was found.", "Es wurde keine Kamera gefunden.", "Aucune caméra n’a été trouvée."],
  cameraBusy: [
    "The camera is not working. Another app may be using it.",
    "Die Kamera funktioniert nicht. Vielleicht verwendet sie gerade eine andere App.",
    "La caméra ne fonctionne pas. Une autre application l’utilise peut-être.",
  ],
  microphoneDenied: [
    "A call needs the microphone. Allow it with the symbol beside the browser’s address, and try again.",
    "Ein Anruf braucht das Mikrofon. Erlauben Sie es über das Symbol neben der Adresse im Browser und versuchen Sie es noch einmal.",
    "Un appel nécessite le micro. Autorisez-le avec le symbole à côté de l’adresse, puis réessayez.",
  ],
  microphoneMissing: [
    "No microphone was found. Connect one, and try again.",
    "Es wurde kein Mikrofon gefunden. Schließen Sie eines an und versuchen Sie es noch einmal.",
    "Aucun micro n’a été trouvé. Branchez-en un, puis réessayez.",
  ],
  microphoneBusy: [
    "The microphone is not working. End any other call, and try again.",
    "Das Mikrofon funktioniert nicht. Beenden Sie andere Anrufe und versuchen Sie es noch einmal.",
    "Le micro ne fonctionne pas. Terminez tout autre appel, puis réessayez.",
  ],
  unsupported: [
    "This browser cannot make calls here. Use a current browser, and an address that begins with https.",
    "Dieser Browser kann hier nicht anrufen. Verwenden Sie einen aktuellen Browser und eine Adresse, die mit https beginnt.",
    "Ce navigateur ne peut pas appeler ici. Utilisez un navigateur récent et une adresse commençant par https.",
  ],

  // In a call
  inCall: ["In a call", "Im Gespräch", "En communication"],
  duration: ["Length of the call", "Gesprächsdauer", "Durée de l’appel"],
  controls: ["Call controls", "Anrufsteuerung", "Commandes de l’appel"],
  muted: ["Mute", "Mikrofon aus", "Couper le micro"],
  held: ["Hold", "Halten", "Mettre en attente"],
  audioOnly: ["Sound only", "Nur Ton", "Son seul"],
  hangUp: ["Hang up", "Auflegen", "Raccrocher"],
  ownVideo: ["Your camera", "Ihre Kamera", "Votre caméra"],
  videoOf: ["Video from {name}", "Video von {name}", "Vidéo de {name}"],
  noVideo: ["Sound, without video", "Ton, ohne Video", "Son, sans vidéo"],
  onHold: ["On hold", "Gehalten", "En attente"],
  youHold: [
    "The call is on hold. You cannot see or hear each other.",
    "Das Gespräch wird gehalten. Sie sehen und hören einander nicht.",
    "L’appel est en attente. Vous ne pouvez ni vous voir ni vous entendre.",
  ],
  peerHolds: [
    "{name} has put you on hold. Please wait.",
    "{name} hält das Gespräch. Bitte warten Sie.",
    "{name} a mis l’appel en attente. Veuillez patienter.",
  ],
  interrupted: [
    "The connection has dropped. Please wait: the call comes back by itself.",
    "Die Verbindung ist abgerissen. Bitte warten Sie: Das Gespräch kommt von selbst zurück.",
    "La connexion est coupée. Patientez : l’appel reprend tout seul.",
  ],
  serverLost: [
    "You can go on talking. Messages and pictures wait until the connection is back.",
    "Sie können weitersprechen. Nachrichten und Bilder warten, bis die Verbindung zurück ist.",
    "Vous pouvez continuer à parler. Les messages et les images attendent le retour de la connexion.",
  ],
  poorLink: ["The connection is poor.", "Die Verbindung ist schlecht.", "La connexion est mauvaise."],
  offerAudio: ["Use sound and photos", "Ton und Fotos verwenden", "Passer au son et aux photos"],
  audioOnlyNow: [
    "Video is off. Photos can still be sent.",
    "Das Video ist aus. Fotos lassen sich weiter senden.",
    "La vidéo est coupée. L’envoi de photos reste possible.",
  ],

  aboutClient: ["About {name}", "Es geht um {name}", "Au sujet de {name}"],
  aboutMissing: [
    "This call is not linked to the visit. Please say whom it is about.",
    "Dieser Anruf ist nicht mit dem Besuch verknüpft. Bitte sagen Sie, um wen es geht.",
    "Cet appel n’est pas lié à la visite. Veuillez préciser de qui il s’agit.",
  ],
  pointHint: [
    "Click or use the arrow keys to point",
    "Zum Zeigen klicken oder Pfeiltasten verwenden",
    "Cliquez ou utilisez les flèches pour pointer",
  ],
  ownPointer: ["Your pointer", "Ihr Zeiger", "Votre pointeur"],
  theirPointer: ["The expert points here", "Die Fachkraft zeigt hierher", "L’expert pointe ici"],
  pointerUnseen: [
    "{name} does not see your pointer. You can freeze the picture and draw on it.",
    "{name} sieht Ihren Zeiger nicht. Sie können in ein Standbild zeichnen.",
    "{name} ne voit pas votre pointeur. Vous pouvez figer l’image et dessiner.",
  ],

  // The client's record
  saveToRecord: ["Save to the client’s record", "In der Akte speichern", "Enregistrer dans le dossier"],
  saveHint: [
    "The office gets what you choose here, with this visit. The client and their family do not see it in the app.",
    "Das Büro erhält zu diesem Besuch, was Sie hier auswählen. Die betreute Person und ihre Angehörigen sehen es in der App nicht.",
    "Le bureau reçoit ce que vous choisissez ici, avec cette visite. La personne et ses proches ne le voient pas dans l’appli.",
  ],
  withChat: ["The text of the chat", "Der Text des Chats", "Le texte des messages"],
  savedAlready: ["saved already", "schon gespeichert", "déjà enregistrée"],
  savedToRecord: [
    "Saved, and on its way to the office.",
    "Gespeichert und auf dem Weg ins Büro.",
    "Enregistré, et en route vers le bureau.",
  ],
  nothingChosen: [
    "Choose a picture, or write a note.",
    "Wählen Sie ein Bild oder schreiben Sie einen Hinweis.",
    "Choisissez une image ou écrivez une remarque.",
  ],
  tooMuch: [
    "That is too much at once. Save some of it now, and the rest afterwards.",
    "Das ist zu viel auf einmal. Speichern Sie jetzt einen Teil und danach den Rest.",
    "C’est trop en une fois. Enregistrez une partie maintenant, et le reste ensuite.",
  ],
  cannotSave: [
    "This can no longer be saved to that visit. Please tell the office yourself.",
    "Das lässt sich bei diesem Besuch nicht mehr speichern. Bitte sagen Sie es dem Büro selbst.",
    "Cela ne peut plus être enregistré pour cette visite. Veuillez en informer le bureau.",
  ],
  notSaved: [
    "You have saved nothing of this call to the client’s record.",
    "Sie haben nichts aus diesem Gespräch in der Akte gespeichert.",
    "Vous n’avez rien enregistré de cet appel dans le dossier.",
  ],

  // Earlier calls
  history: ["Earlier calls", "Frühere Anrufe", "Appels précédents"],
  noCalls: ["No calls yet.", "Noch keine Anrufe.", "Pas encore d’appel."],
  incoming: ["Incoming", "Eingehend", "Entrant"],
  outgoing: ["Outgoing", "Ausgehend", "Sortant"],
  wasMissed: ["missed", "verpasst", "manqué"],
  notAnswered: ["not answered", "nicht angenommen", "sans réponse"],
  notConnected: ["not connected", "nicht zustande gekommen", "n’a pas abouti"],
  underWay: ["under way", "läuft", "en cours"],
  minutes: ["{count} min", "{count} Min.", "{count} min"],

  // Messages and pictures
  callWith: ["Call with {name}", "Gespräch mit {name}", "Appel avec {name}"],
  pictureNotKept: [
    "There was no room to keep this picture.",
    "Für dieses Bild war kein Platz mehr.",
    "La place a manqué pour garder cette image.",
  ],
  chat: ["Chat", "Chat", "Messages"],
  messages: ["Messages", "Nachrichten", "Messages"],
  message: ["Your message", "Ihre Nachricht", "Votre message"],
  noMessages: ["No messages yet.", "Noch keine Nachrichten.", "Pas encore de message."],
  clearMessages: ["Remove the messages", "Nachrichten entfernen", "Effacer les messages"],
  you: ["You", "Sie", "Vous"],
  send: ["Send", "Senden", "Envoyer"],
  sending: ["Sending…", "Wird gesendet …", "Envoi…"],
  notSent: ["Not sent.", "Nicht gesendet.", "Non envoyé."],
  pictureFrom: ["Picture from {name}", "Bild von {name}", "Image de {name}"],
  ownPicture: ["Your picture", "Ihr Bild", "Votre image"],
  pictureComing: ["A picture is arriving…", "Ein Bild kommt an …", "Une image arrive…"],
  pictureGoing: ["Sending the picture…", "Das Bild wird gesendet …", "Envoi de l’image…"],
  pictureSent: ["The picture was sent.", "Das Bild wurde gesendet.", "L’image a été envoyée."],
  pictureLost: ["A picture did not arrive.", "Ein Bild ist nicht angekommen.", "Une image n’est pas arrivée."],
  pictureNotSent: ["The picture was not sent.", "Das Bild wurde nicht gesendet.", "L’image n’a pas été envoyée."],
  enlarge: ["Enlarge", "Vergrößern", "Agrandir"],

  // After a call
  completed: [
    "The call with {name} has ended.",
    "Das Gespräch mit {name} ist beendet.",
    "L’appel avec {name} est terminé.",
  ],
  transferred: [
    "The call with {name} was transferred.",
    "Das Gespräch mit {name} wurde übergeben.",
    "L’appel avec {name} a été transféré.",
  ],
  busy: ["The line is busy.", "Es ist besetzt.", "La ligne est occupée."],
  declined: [
    "The call cannot be taken just now.",
    "Der Anruf kann gerade nicht angenommen werden.",
    "L’appel ne peut pas être pris pour le moment.",
  ],
  unanswered: ["Nobody answered.", "Niemand hat abgenommen.", "Personne n’a répondu."],
  left: [
    "The call ended when this page was left or reloaded.",
    "Der Anruf endete, als diese Seite verlassen oder neu geladen wurde.",
    "L’appel a pris fin quand cette page a été quittée ou rechargée.",
  ],
  offline: [
    "{name} is offline, and will see your missed call.",
    "{name} ist offline und sieht später Ihren Anruf.",
    "{name} est hors ligne et verra votre appel manqué.",
  ],
  unknown: [
    "{name} can no longer be called from your account.",
    "{name} ist von Ihrem Konto aus nicht mehr erreichbar.",
    "{name} n’est plus joignable depuis votre compte.",
  ],
  noExpert: [
    "No expert could take the call.",
    "Keine Fachkraft konnte den Anruf annehmen.",
    "Aucun expert n’a pu prendre l’appel.",
  ],
  callbackLeft: [
    "The experts can see that you want to be called back. Keep this page open, or turn its alerts on.",
    "Die Fachkräfte sehen, dass Sie um Rückruf bitten. Lassen Sie diese Seite offen oder schalten Sie ihre Hinweise ein.",
    "Les experts voient que vous demandez à être rappelé. Gardez cette page ouverte ou activez ses alertes.",
  ],
  noCallback: ["I need no call back", "Kein Rückruf nötig", "Pas besoin de me rappeler"],
  notYourVisit: [
    "That visit is no longer on your round.",
    "Dieser Besuch ist nicht mehr in Ihrer Tour.",
    "Cette visite ne fait plus partie de votre tournée.",
  ],
  unencrypted: [
    "One of the phones has encryption (SRTP) switched off, so the call was not connected.",
    "An einem der Telefone ist die Verschlüsselung (SRTP) aus, daher kam der Anruf nicht zustande.",
    "Le chiffrement (SRTP) est désactivé sur l’un des téléphones : l’appel n’a pas abouti.",
  ],
  incompatible: [
    "The phones’ settings for encryption or sound do not match, so the call was not connected.",
    "Die Einstellungen der Telefone für Verschlüsselung oder Ton passen nicht zusammen, daher kam der Anruf nicht zustande.",
    "Les réglages de chiffrement ou de son des téléphones ne concordent pas : l’appel n’a pas abouti.",
  ],
  stopped: [
    "The service has ended the call. If you do not know why, please ask the office.",
    "Der Dienst hat den Anruf beendet. Wenn Sie nicht wissen, warum, fragen Sie bitte im Büro.",
    "Le service a mis fin à l’appel. Si vous ignorez pourquoi, demandez au bureau.",
  ],
  serverTrouble: [
    "The service could not connect the call. Please try again in a moment.",
    "Der Dienst konnte den Anruf nicht verbinden. Bitte versuchen Sie es gleich noch einmal.",
    "Le service n’a pas pu établir l’appel. Veuillez réessayer dans un instant.",
  ],
  noMedia: [
    "Sound and video did not get through. Try another network, such as mobile data.",
    "Ton und Video sind nicht durchgekommen. Versuchen Sie ein anderes Netz, etwa mobile Daten.",
    "Le son et la vidéo ne sont pas passés. Essayez un autre réseau, par exemple les données mobiles.",
  ],
  dropped: [
    "The connection to {name} was lost, and did not come back.",
    "Die Verbindung zu {name} ist abgerissen und nicht zurückgekommen.",
    "La connexion avec {name} a été perdue et n’est pas revenue.",
  ],
  failed: [
    "The call could not be connected. Please check your internet.",
    "Der Anruf konnte nicht verbunden werden. Bitte prüfen Sie Ihr Internet.",
    "L’appel n’a pas pu aboutir. Vérifiez votre accès à Internet.",
  ],
});
