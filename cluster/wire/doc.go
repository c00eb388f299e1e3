// Package wire holds the protobuf types of the log, of the actor base's own
// rows, and of the traffic between nodes.
package wire
