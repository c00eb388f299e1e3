import { dictionary } from "../../shared/i18n";

export const t = dictionary({
  previousDay: ["Previous day", "Voriger Tag", "Jour précédent"],
  nextDay: ["Next day", "Nächster Tag", "Jour suivant"],
  morning: ["Morning", "Morgens", "Matin"],
  noon: ["Midday", "Mittags", "Midi"],
  evening: ["Evening", "Abends", "Soir"],
  noPlan: ["Nothing is planned for this day.", "Für diesen Tag ist nichts geplant.", "Rien n’est prévu ce jour-là."],

  email: ["E-mail", "E-Mail", "E-mail"],
  noContacts: [
    "The care service has named no contacts yet.",
    "Der Pflegedienst hat noch keine Kontakte genannt.",
    "Le service de soins n’a pas encore indiqué de contact.",
  ],

  invoice: ["Invoice", "Rechnung", "Facture"],
  download: ["Download", "Herunterladen", "Télécharger"],
  earlier: ["The year before", "Das Jahr davor", "L’année précédente"],
  later: ["The year after", "Das Jahr danach", "L’année suivante"],
  noInvoices: [
    "There are no invoices in this period.",
    "In diesem Zeitraum gibt es keine Rechnungen.",
    "Aucune facture sur cette période.",
  ],

  period: ["Period", "Zeitraum", "Période"],
  month: ["1 month", "1 Monat", "1 mois"],
  quarter: ["3 months", "3 Monate", "3 mois"],
  year: ["1 year", "1 Jahr", "1 an"],
  bloodPressure: ["Blood pressure", "Blutdruck", "Tension artérielle"],
  heartRate: ["Pulse", "Puls", "Pouls"],
  bloodGlucose: ["Blood sugar", "Blutzucker", "Glycémie"],
  oxygenLevel: ["Oxygen level", "Sauerstoffsättigung", "Saturation en oxygène"],
  weight: ["Weight", "Gewicht", "Poids"],
  ok: ["All right", "In Ordnung", "Normal"],
  tooHigh: ["Too high", "Zu hoch", "Trop élevé"],
  tooLow: ["Too low", "Zu niedrig", "Trop bas"],
  allValues: ["All values", "Alle Werte", "Toutes les valeurs"],
  chart: [
    "Chart from {from} to {to}. The values are listed below it.",
    "Diagramm vom {from} bis {to}. Die Werte stehen darunter.",
    "Graphique du {from} au {to}. Les valeurs figurent en dessous.",
  ],
  noVitals: [
    "Nothing was measured in this period.",
    "In diesem Zeitraum wurde nichts gemessen.",
    "Aucune mesure sur cette période.",
  ],
  assessedBy: [
    "The assessments are the care service’s. Please ask there if a value worries you.",
    "Die Einschätzungen stammen vom Pflegedienst. Bitte fragen Sie dort nach, wenn ein Wert Sie beunruhigt.",
    "Les appréciations sont celles du service de soins. Contactez-le si une valeur vous inquiète.",
  ],
});
