package privacy

import (
	"fmt"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
)

func TestUnfinishedErasuresAndMergedAccountsAreAccountedFor(t *testing.T) {
	register := func(erasing uint64, people ...*model.Person) *Register {
		r := NewRegister()
		r.Whole = true
		rows := map[string]proto.Message{stateKey(erasureActor(erasing)): &model.Erasure{Order: &model.AuditRecord{PersonId: erasing}}}
		for _, person := range people {
			rows[model.PersonKey(person.Id)] = person
		}
		for key, row := range rows {
			value, _ := proto.Marshal(row)
			if err := r.Row(key, value); err != nil {
				t.Fatal(err)
			}
		}
		return r
	}
	// 2 was being erased at the backup. Since then 3 was erased, and with it 4; and 5 was merged into 6, who is being erased.
	backup := register(2, &model.Person{Id: 1}, &model.Person{Id: 2}, &model.Person{Id: 3}, &model.Person{Id: 4, MergedInto: 3}, &model.Person{Id: 5})
	later := register(6, &model.Person{Id: 1}, &model.Person{Id: 5, MergedInto: 6}, &model.Person{Id: 6})

	revived, err := backup.ErasedIn(later)
	if err != nil || len(revived) != 2 || revived[0].ID != 3 || revived[1].ID != 5 {
		t.Errorf("got %v, %v", revived, err)
	}
	if underWay := fmt.Sprint(backup.UnderWay()); underWay != "[2]" {
		t.Errorf("under way are %s", underWay)
	}
}
