package model

import (
	"strconv"

	"github.com/carewire/carewire/cluster"
)

// ScreenshotsKind is the kind of the actor that keeps one person's screenshots.
const ScreenshotsKind = "screenshots"

// ScreenshotsActor is the address of the actor that keeps what a person has uploaded.
func ScreenshotsActor(person uint64) cluster.Address {
	return cluster.Address{Kind: ScreenshotsKind, ID: strconv.FormatUint(person, 10)}
}

// ScreenshotKey is the key of a [Screenshot] whose upload is complete.
func ScreenshotKey(id string) string { return cluster.Key("screenshot", id) }

// Repeatable implements [cluster.Repeatable].
func (*BeginScreenshot) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*ScreenshotChunk) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*FinishScreenshot) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*RemoveScreenshot) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*EraseScreenshots) Repeatable() {}
