package api

import "strconv"

// Each converts a list. The result is never nil, so it is written as [].
func Each[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// FormatID writes an account id as the APIs do.
func FormatID(id uint64) string { return strconv.FormatUint(id, 10) }

// OptionalID is FormatID for an id that may be absent. It writes 0 as "".
func OptionalID(id uint64) string {
	if id == 0 {
		return ""
	}
	return FormatID(id)
}
