package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"strconv"
	"sync"

	"github.com/carewire/carewire/persistence"
)

// votes is Raft's term and last vote: a few values that change only in an
// election, kept in one small file.
type votes struct {
	path string

	lock   sync.Mutex
	values map[string]string
}

func (v *votes) load(path string) error {
	v.path, v.values = path, map[string]string{}
	text, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = json.Unmarshal(text, &v.values)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Set implements raft.StableStore. Raft's keys and values are text.
func (v *votes) Set(key, value []byte) error {
	v.lock.Lock()
	defer v.lock.Unlock()
	if old, ok := v.values[string(key)]; ok && old == string(value) {
		return nil
	}
	next := maps.Clone(v.values)
	next[string(key)] = string(value)
	text, err := json.Marshal(next)
	if err == nil {
		err = persistence.WriteFile(v.path, text, 0o600)
	}
	if err == nil {
		v.values = next
	}
	return err
}

// Get implements raft.StableStore.
func (v *votes) Get(key []byte) ([]byte, error) {
	v.lock.Lock()
	defer v.lock.Unlock()
	if value, ok := v.values[string(key)]; ok {
		return []byte(value), nil
	}
	return nil, nil
}

// SetUint64 implements raft.StableStore.
func (v *votes) SetUint64(key []byte, value uint64) error {
	return v.Set(key, strconv.AppendUint(nil, value, 10))
}

// GetUint64 implements raft.StableStore.
func (v *votes) GetUint64(key []byte) (uint64, error) {
	text, err := v.Get(key)
	if text == nil {
		return 0, err
	}
	return strconv.ParseUint(string(text), 10, 64)
}
