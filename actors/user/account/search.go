package account

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// List returns at most limit accounts, ordered by id and starting after the given one.
func (s *Service) List(ctx context.Context, after uint64, limit int) ([]*model.Person, error) {
	return s.list(ctx, after, limit, func(*model.Person) bool { return true })
}

// Search is [Service.List] for the people in whose names, username or ids every
// word of text occurs. It may read all accounts, so it is for administrators.
func (s *Service) Search(ctx context.Context, text string, after uint64, limit int) ([]*model.Person, error) {
	words := strings.Fields(model.FoldUsername(text))
	return s.list(ctx, after, limit, func(person *model.Person) bool { return matches(person, words) })
}

func (s *Service) list(ctx context.Context, after uint64, limit int, wanted func(*model.Person) bool) ([]*model.Person, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	var people []*model.Person
	for person, err := range cluster.Rows[*model.Person](s.Node, model.PeopleAfter(after)) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if len(people) == limit {
			break
		}
		if person.MergedInto == 0 && wanted(person) {
			people = append(people, person)
		}
	}
	return people, nil
}

func matches(person *model.Person, words []string) bool {
	known := []string{person.Firstname, person.Lastname, person.Username, strconv.FormatUint(person.Id, 10), person.Ext()}
	for _, membership := range person.Memberships {
		known = append(known, membership.OrganizationId, membership.UserId)
	}
	all := model.FoldUsername(strings.Join(known, " "))
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(all, word) })
}
