package main

import (
	"context"
	"fmt"
	"io/fs"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/transport/web"
)

// pagesFeature is what people open in a browser. Its seed shows on the home
// page what earlier seeds have added, so it comes after them.
func pagesFeature() feature {
	var home web.Home
	return feature{
		flags: func() []cli.Flag {
			return []cli.Flag{&cli.StringFlag{
				Name:  "pages-dir",
				Usage: "serve the pages from this `DIR` in place of the binary's own, to work on them",
			}}
		},
		start: func(s *server) error {
			files, err := pageFiles(s.flags.String("pages-dir"))
			if err != nil {
				return err
			}
			web.Mount(s.router, files)
			home.Mount(s.router)
			return nil
		},
		seed: func(_ context.Context, d *demo) error {
			home.Show(d.tour())
			d.addresses = append(d.addresses, [2]string{"Care App", d.baseURL() + "/app/"})
			return nil
		},
	}
}

func pageFiles(dir string) (fs.FS, error) {
	if dir == "" {
		return web.Built(), nil
	}
	files := os.DirFS(dir)
	if _, err := fs.Stat(files, "home/index.html"); err != nil {
		return nil, fmt.Errorf("--pages-dir %s holds no pages; run `make pages`, and give transport/web/built", dir)
	}
	return files, nil
}

func (d *demo) tour() *web.Tour {
	tour := &web.Tour{Password: demoPassword, Notes: d.notes}
	for _, person := range samplePeople {
		name := person.firstname + " " + person.lastname
		tour.People = append(tour.People, web.SamplePerson{Username: person.username, Name: name, Role: person.role})
	}
	for _, address := range d.addresses {
		if label := address[0]; label != "HTTP" && label != "HTTPS" {
			tour.Links = append(tour.Links, web.Link{Label: label, URL: address[1]})
		}
	}
	return tour
}
