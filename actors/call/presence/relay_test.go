package presence_test

import (
	"testing"

	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/clustertest"
)

// accounts stands in for the user actor, and stores the person that it is sent.
type accounts struct{}

func (accounts) store(t *cluster.Turn, person *model.Person) (*model.Person, error) {
	t.Put(model.PersonKey(person.Id), person)
	return person, nil
}

func TestOnlyAnAccountInUseMayRelay(t *testing.T) {
	t.Parallel()
	const id = 1
	kind := cluster.NewKind("accounts", func(*cluster.Turn) (accounts, error) { return accounts{}, nil }, cluster.On(accounts.store))
	node := clustertest.Start(t, cluster.Config{Kinds: []*cluster.Kind{kind}})
	service := &presence.Service{Node: node.Node}

	if service.MayRelay(id) {
		t.Error("a person without an account may relay")
	}
	for _, disabled := range []bool{false, true, false} {
		person := &model.Person{Id: id, Disabled: disabled}
		if _, err := cluster.Ask[*model.Person](t.Context(), node.Node, cluster.Address{Kind: "accounts", ID: "all"}, person); err != nil {
			t.Fatal(err)
		}
		if may := service.MayRelay(id); may == disabled {
			t.Errorf("disabled is %v, and MayRelay says %v", disabled, may)
		}
	}
}
