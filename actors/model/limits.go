package model

import "time"

// Limits are the settings that bound what a caller may ask for.
type Limits struct {
	RequestBytes      int
	Nesting           int
	NotificationBytes int
	FrameBytes        int
	ScreenshotBytes   int
	ScreenshotPixels  int
	FileBytes         int
	DatastoreKeys     int
	DatastoreValue    int
	SIPMessageBytes   int
	DateRangeDays     int
	SocketsPerPerson  int
	PersonRate        int // requests a second
	OrganizationRate  int
	Retention         time.Duration // of notifications
}

// DefaultLimits returns the limits that apply unless the operator sets others.
func DefaultLimits() Limits {
	return Limits{
		RequestBytes:      1 << 20,
		Nesting:           32,
		NotificationBytes: 32 << 10,
		FrameBytes:        8 << 10,
		ScreenshotBytes:   10 << 20,
		ScreenshotPixels:  40_000_000,
		FileBytes:         25 << 20,
		DatastoreKeys:     1000,
		DatastoreValue:    64 << 10,
		SIPMessageBytes:   64 << 10,
		DateRangeDays:     400,
		SocketsPerPerson:  20,
		PersonRate:        100,
		OrganizationRate:  20_000,
		Retention:         90 * 24 * time.Hour,
	}
}
