// Package model is the vocabulary that the actors share: the objects of the
// interface, the messages, the stored rows and their keys, and the limits.
//
// Field numbers and message names are part of the data format, because timers
// and letters store messages by name. They never change once released.
package model
