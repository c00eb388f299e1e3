// Package admin is the API behind the operator's commands and pages. It is
// reached through the socket in the data folder, or with an administrator's token.
package admin
