// Package ops is the operator's commands. Most talk to a running node through its
// admin API; restore and `cluster recover` work on a data folder. Each command
// has a file of its name, and a large one has more that begin with it.
package ops
