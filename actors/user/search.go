package user

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Search returns the people after an account id in whose names, username or ids
// every word of text occurs. It reads all accounts, so it is for administrators.
func (s *Service) Search(ctx context.Context, text string, after uint64, limit int) ([]*model.Person, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	words := strings.Fields(model.FoldUsername(text))
	var found []*model.Person
	for person, err := range cluster.Rows[*model.Person](s.Node, cluster.Range{Prefix: model.PersonPrefix, From: model.PersonKey(after)}) {
		if err != nil {
			return nil, err
		}
		if person.Id > after && person.MergedInto == 0 && matches(person, words) {
			found = append(found, person)
		}
		if len(found) == limit || ctx.Err() != nil {
			break
		}
	}
	return found, ctx.Err()
}

func matches(person *model.Person, words []string) bool {
	known := []string{person.Firstname, person.Lastname, person.Username, strconv.FormatUint(person.Id, 10), person.Ext()}
	for _, membership := range person.Memberships {
		known = append(known, membership.OrganizationId, membership.UserId)
	}
	all := model.FoldUsername(strings.Join(known, " "))
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(all, word) })
}
