package account

import (
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const expertPrefix = "expert/"

// indexExpert stages what a change of role means for the list of experts.
func indexExpert(t *cluster.Turn, before, after *model.Person) {
	switch was, is := before.GetRole() == model.RoleExpert, after.Role == model.RoleExpert; {
	case is && !was:
		t.Put(expertPrefix+cluster.Num(after.Id), &model.PersonRef{Id: after.Id})
	case was && !is:
		t.Delete(expertPrefix + cluster.Num(after.Id))
	}
}

// Experts returns the experts who can sign in and share an organisation with a
// person, ordered by id.
func Experts(r cluster.Reader, viewer *model.Person) ([]*model.Person, error) {
	var experts []*model.Person
	for ref, err := range cluster.Rows[*model.PersonRef](r, cluster.Range{Prefix: expertPrefix}) {
		if err != nil {
			return nil, err
		}
		expert, err := cluster.Get[*model.Person](r, model.PersonKey(ref.Id))
		if err != nil {
			return nil, err
		}
		_, shared := expert.SharedOrganization(viewer)
		if shared && expert.Username != "" && !expert.Disabled {
			experts = append(experts, expert)
		}
	}
	return experts, nil
}
