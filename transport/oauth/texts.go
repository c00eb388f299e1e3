package oauth

import (
	"fmt"
	"strings"

	"golang.org/x/text/language"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/transport/api"
)

// texts are the pages' words in one language.
type texts struct {
	Language, Name, Languages string

	SignIn, Username, Password, Forgotten string

	ResetTitle, ResetHelp, Code, NewPassword, PasswordRule, Repeat, Save, Back, Saved, SavedHelp string

	WrongPassword, WrongCode, PasswordsDiffer, StaleForm, Unavailable, Refused, BadRequest string
	Wait                                                                                   string // takes minutes
}

// translations starts with the one for a browser that wants none of them.
var translations = []*texts{{
	Language: "en", Name: "English", Languages: "Language",

	SignIn:    "Sign in",
	Username:  "Username",
	Password:  "Password",
	Forgotten: "Forgotten your password?",

	ResetTitle:   "Choose a new password",
	ResetHelp:    "Ask your care organisation for a reset code, and enter it here.",
	Code:         "Reset code",
	NewPassword:  "New password",
	PasswordRule: fmt.Sprintf("The password needs at least %d characters.", password.MinLength),
	Repeat:       "New password again",
	Save:         "Save password",
	Back:         "Back to sign-in",
	Saved:        "Your password is saved",
	SavedHelp:    "You can sign in with it now. Your username is:",

	WrongPassword:   "The username or password is not correct. Please try again.",
	WrongCode:       "This code is not valid, or no longer. Please check it, or ask for a new one.",
	PasswordsDiffer: "The two passwords are not the same. Please type them again.",
	StaleForm:       "That did not work. Please try again, and allow cookies for this page.",
	Unavailable:     "The service is not available just now. Please try again in a moment.",
	Refused:         "You cannot sign in here",
	BadRequest:      "The app that sent you here is not set up correctly. Please tell your care organisation.",
	Wait:            "There were too many attempts. Please wait %d min and try again.",
}, {
	Language: "de", Name: "Deutsch", Languages: "Sprache",

	SignIn:    "Anmelden",
	Username:  "Benutzername",
	Password:  "Passwort",
	Forgotten: "Passwort vergessen?",

	ResetTitle:   "Neues Passwort wählen",
	ResetHelp:    "Bitten Sie Ihre Pflegeorganisation um einen Code und geben Sie ihn hier ein.",
	Code:         "Code",
	NewPassword:  "Neues Passwort",
	PasswordRule: fmt.Sprintf("Das Passwort braucht mindestens %d Zeichen.", password.MinLength),
	Repeat:       "Neues Passwort wiederholen",
	Save:         "Passwort speichern",
	Back:         "Zurück zur Anmeldung",
	Saved:        "Ihr Passwort ist gespeichert",
	SavedHelp:    "Sie können sich jetzt damit anmelden. Ihr Benutzername lautet:",

	WrongPassword:   "Benutzername oder Passwort stimmt nicht. Bitte versuchen Sie es noch einmal.",
	WrongCode:       "Dieser Code ist nicht oder nicht mehr gültig. Bitte prüfen Sie ihn oder fragen Sie nach einem neuen.",
	PasswordsDiffer: "Die beiden Passwörter sind nicht gleich. Bitte geben Sie sie noch einmal ein.",
	StaleForm:       "Das hat nicht geklappt. Bitte versuchen Sie es noch einmal und erlauben Sie Cookies für diese Seite.",
	Unavailable:     "Der Dienst ist gerade nicht erreichbar. Bitte versuchen Sie es gleich noch einmal.",
	Refused:         "Die Anmeldung ist hier nicht möglich",
	BadRequest:      "Die App, von der Sie kommen, ist nicht richtig eingerichtet. Bitte sagen Sie Ihrer Pflegeorganisation Bescheid.",
	Wait:            "Es gab zu viele Versuche. Bitte warten Sie %d Min. und versuchen Sie es dann noch einmal.",
}, {
	Language: "fr", Name: "Français", Languages: "Langue",

	SignIn:    "Se connecter",
	Username:  "Nom d’utilisateur",
	Password:  "Mot de passe",
	Forgotten: "Mot de passe oublié\u00a0?",

	ResetTitle:   "Choisir un nouveau mot de passe",
	ResetHelp:    "Demandez un code à votre service de soins, puis saisissez-le ici.",
	Code:         "Code",
	NewPassword:  "Nouveau mot de passe",
	PasswordRule: fmt.Sprintf("Le mot de passe doit compter au moins %d caractères.", password.MinLength),
	Repeat:       "Confirmer le mot de passe",
	Save:         "Enregistrer le mot de passe",
	Back:         "Retour à la connexion",
	Saved:        "Votre mot de passe est enregistré",
	SavedHelp:    "Vous pouvez maintenant vous connecter. Votre nom d’utilisateur est\u00a0:",

	WrongPassword:   "Le nom d’utilisateur ou le mot de passe est incorrect. Veuillez réessayer.",
	WrongCode:       "Ce code n’est pas ou plus valable. Vérifiez-le ou demandez-en un nouveau.",
	PasswordsDiffer: "Les deux mots de passe sont différents. Veuillez les saisir à nouveau.",
	StaleForm:       "Cela n’a pas fonctionné. Veuillez réessayer et autoriser les cookies pour cette page.",
	Unavailable:     "Le service est momentanément indisponible. Veuillez réessayer dans un instant.",
	Refused:         "La connexion est impossible ici",
	BadRequest:      "L’application d’où vous venez est mal configurée. Veuillez prévenir votre service de soins.",
	Wait:            "Il y a eu trop de tentatives. Veuillez patienter %d min avant de réessayer.",
}}

var languages = language.NewMatcher(api.Each(translations, func(t *texts) language.Tag { return language.MustParse(t.Language) }))

// translationFor prefers what the app asks for to what the browser does.
func translationFor(uiLocales, acceptLanguage string) *texts {
	_, index := language.MatchStrings(languages, strings.ReplaceAll(uiLocales, " ", ","), acceptLanguage)
	return translations[index]
}
