package demo

import (
	"fmt"
	"io"
	"os"

	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/transport/web"
)

// address is a place to go, as the banner and the home page list it.
type address struct{ label, url string }

// printBanner tells the terminal what to try.
func (d *demo) printBanner(w io.Writer) error {
	table := output.NewTable(w)
	fmt.Fprint(table, "The Carewire demo is running. Everyone in it is fictional. Ctrl-C stops it.\n\n")
	for _, address := range d.addresses {
		fmt.Fprintf(table, "  %s\t%s\n", address.label, address.url)
	}
	fmt.Fprintf(table, "\nSign in with the password %s as:\n\n", Password)
	for _, person := range samplePeople {
		fmt.Fprintf(table, "  %s\t%s %s\t%s\t%s\n", person.username, person.firstname, person.lastname, person.role, person.userID)
	}
	for _, note := range d.notes {
		fmt.Fprintf(table, "\n%s\n", note)
	}
	fmt.Fprintf(table, "\nTry this in two more terminals:\n\n"+
		"  echo %[3]s | %[1]s listen erika --password-stdin --data %[2]s\n"+
		"  %[1]s notify %[4]s c-1001 'Your visit moved to 10:30' --data %[2]s\n\n",
		cmdline.ShellWord(os.Args[0]), cmdline.ShellWord(d.cfg.Dir), Password, organization)
	return table.Flush()
}

// tour tells the home page the same.
func (d *demo) tour() *web.Tour {
	tour := &web.Tour{Password: Password, Notes: d.notes}
	for _, person := range samplePeople {
		name := person.firstname + " " + person.lastname
		tour.People = append(tour.People, web.SamplePerson{Username: person.username, Name: name, Role: person.role})
	}
	for _, address := range d.addresses {
		if address.label != "HTTP" && address.label != "HTTPS" {
			tour.Links = append(tour.Links, web.Link{Label: address.label, URL: address.url})
		}
	}
	return tour
}
