package account

import (
	"cmp"
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
)

// Standing is what an administrator is shown of one account.
type Standing struct {
	Qualifications []*model.Qualification
	// Helpers counts who holds a right for the person, in each organisation where anyone does.
	Helpers map[string]int
}

// Standing reads it for an administrator.
func (s *Service) Standing(ctx context.Context, admin model.Caller, person *model.Person) (Standing, error) {
	if err := cmp.Or(admin.RequireAdmin(), s.Node.CatchUp(ctx)); err != nil {
		return Standing{}, err
	}
	profile, err := ProfileOf(s.Node, person)
	standing := Standing{Qualifications: profile.GetQualifications(), Helpers: map[string]int{}}
	for _, link := range person.Links() {
		helpers, helpersErr := policy.Helpers(s.Node, s.Node.Now(), person.Id, link, policy.NeedAnyRight)
		err = cmp.Or(err, helpersErr)
		if len(helpers) > 0 {
			standing.Helpers[link.OrganizationId] = len(helpers)
		}
	}
	return standing, err
}
