// Package bridge joins a WebRTC end (ICE, DTLS-SRTP, BUNDLE) and a plain SIP
// end (SDES-SRTP, or RTP if the operator allows it). It carries one audio and
// one video stream each way, and does not transcode.
//
// To the signalling it is a translator of SDP. No method waits for the network.
//
//	forCallee, err := b.Offer(id, offer, b.IsWebRTC(offer)) // opens the session
//	b.Expect(id, hostOfThePlainEnd)
//	forCaller, err := b.Answer(id, answer) // or b.Rollback(id), if it was refused
//	b.Close(id)
//
// Later offers, from either end, go the same way. A call that forks has a
// session for each leg, and closes all but the one that answers. A transfer
// opens its session with [Bridge.OfferMidCall].
//
// What an id has before a slash names the plain end, and must never name another.
// Its sessions all give it the same SDES keys, because some devices take no new
// key during a call.
//
// # When to bridge
//
// A device on a WebSocket speaks WebRTC. What a device on TLS speaks is known
// only from an SDP that it has sent. So:
//
//   - A plain offer for a device on a WebSocket goes through the bridge.
//   - A WebRTC offer for a device on a WebSocket is passed on as it is.
//   - An offer for a device on TLS is passed on as it is. If the device refuses
//     it with 488, 415 or 606, it is invited again, through the bridge.
//   - Some devices accept an offer that they cannot use. If IsWebRTC differs
//     between an offer and its answer, end that leg and invite it through the bridge.
//
// # Errors
//
// Errors are faults. Invalid means that the SDP cannot be accepted (488),
// Unavailable that the node has no room (503), and NotFound that the session
// has ended or is on another node. After an error, the session is as it was.
//
// Sessions live in the memory of one node, and end with it.
package bridge
