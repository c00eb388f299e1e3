// Package api is the OpenAPI document, and the JSON objects generated from it.
// Care Office uses them too, so it imports nothing of the platform.
//
// The document is kept in spec/, one file to a topic. Each gives one generated
// file, and [Document] joins them.
package api

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"regexp"
	"sync"

	"go.yaml.in/yaml/v3"
)

//go:embed spec/*.yaml
var spec embed.FS

var fileInReference = regexp.MustCompile(`\./[a-z]+\.yaml#`)

// Document returns the whole OpenAPI document as JSON.
var Document = sync.OnceValues(func() ([]byte, error) {
	files, err := fs.Glob(spec, "spec/*.yaml")
	if err != nil {
		return nil, err
	}
	whole := map[string]any{}
	for _, file := range files {
		text, err := spec.ReadFile(file)
		if err != nil {
			return nil, err
		}
		var part map[string]any
		if err := yaml.Unmarshal(fileInReference.ReplaceAll(text, []byte("#")), &part); err != nil {
			return nil, fmt.Errorf("read %s: %w", file, err)
		}
		if file != "spec/common.yaml" {
			delete(part, "info")
			delete(part, "openapi")
		}
		if err := merge(whole, part); err != nil {
			return nil, fmt.Errorf("join %s: %w", file, err)
		}
	}
	return json.Marshal(whole)
})

func merge(whole, part map[string]any) error {
	for key, value := range part {
		existing, taken := whole[key]
		into, intoIsMap := existing.(map[string]any)
		from, fromIsMap := value.(map[string]any)
		switch {
		case !taken:
			whole[key] = value
		case !intoIsMap || !fromIsMap:
			return fmt.Errorf("%s is defined twice", key)
		default:
			if err := merge(into, from); err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	return nil
}
