package app

import (
	"bytes"
	"cmp"
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// MaxLogoBytes is the size of the largest logo.
const MaxLogoBytes = 256 << 10

// SetLogo replaces the image that a client's sign-in page shows.
func (s *Service) SetLogo(ctx context.Context, id string, image []byte) error {
	logo, err := readLogo(image)
	if err := cmp.Or(checkChangeable(id), err); err != nil {
		return err
	}
	return s.Node.Do(ctx, model.AppActor(id), logo)
}

// Logo returns the image that a client's sign-in page shows.
func (s *Service) Logo(ctx context.Context, id string) (*model.ClientLogo, error) {
	logo, err := cluster.Lookup[*model.ClientLogo](ctx, s.Node, model.ClientLogoKey(id))
	if logo == nil && err == nil {
		err = fault.New(fault.NotFound, "clientId: there is no such client, or it has no logo")
	}
	return logo, err
}

func readLogo(image []byte) (*model.ClientLogo, error) {
	logo := &model.ClientLogo{Image: image}
	starts := func(signature string) bool { return bytes.HasPrefix(image, []byte(signature)) }
	switch {
	case len(image) > MaxLogoBytes:
		return nil, fault.New(fault.TooLarge, "logo: is larger than the limit of %d bytes", MaxLogoBytes)
	case starts("\x89PNG"):
		logo.ContentType = "image/png"
	case starts("\xff\xd8\xff"):
		logo.ContentType = "image/jpeg"
	case starts("GIF8"):
		logo.ContentType = "image/gif"
	case starts("RIFF") && bytes.Index(image, []byte("WEBP")) == 8:
		logo.ContentType = "image/webp"
	case bytes.Contains(image, []byte("<svg")):
		logo.ContentType = "image/svg+xml"
	default:
		return nil, fault.New(fault.Invalid, "logo: must be a PNG, JPEG, GIF, WebP or SVG image")
	}
	return logo, nil
}
