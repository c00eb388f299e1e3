package office

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A backup is a line of JSON that says what it is; then each record as JSON, compressed, and
// encrypted if the office is; and last the SHA-256 of both, so that it can be checked without the key.

const backupMark = "Care Office backup"

// Backup describes a backup.
type Backup struct {
	Mark    string    `json:"mark"`
	Format  int       `json:"format"`
	Created time.Time `json:"created"`
	Key     string    `json:"key,omitempty"` // its fingerprint
}

// saved is a record in a backup, or with the name of their bucket, the settings.
type saved struct {
	Table  string          `json:"table"`
	Record json.RawMessage `json:"record"`
	File   []byte          `json:"file,omitempty"`
}

// ErrNoBackup is returned for a file that is something else.
var ErrNoBackup = errors.New("it is not a backup of Care Office")

// Backup returns all that the office holds at this moment. It is written to the
// office's folder first, because a slow reader would hold up the store.
func (o *Office) Backup() (io.ReadSeekCloser, error) {
	if err := o.act(BackedUp, "", func(*tx) error { return nil }); err != nil {
		return nil, err
	}
	spool, err := os.CreateTemp(filepath.Dir(o.db.Path()), ".backup-*")
	if err != nil {
		return nil, fmt.Errorf("write a backup: %w", err)
	}
	if err = cmp.Or(os.Remove(spool.Name()), o.writeBackup(spool)); err == nil {
		_, err = spool.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("write a backup: %w", err), spool.Close())
	}
	return spool, nil
}

func (o *Office) writeBackup(file io.Writer) (err error) {
	sum := sha256.New()
	buffered := bufio.NewWriter(io.MultiWriter(file, sum))
	header := Backup{Mark: backupMark, Format: formatVersion, Created: o.now().UTC().Truncate(time.Second)}
	if o.vault != nil {
		header.Key = o.vault.key.Fingerprint()
	}
	if err := json.NewEncoder(buffered).Encode(header); err != nil {
		return err
	}
	body, finish := io.Writer(buffered), func() error { return nil }
	if o.vault != nil {
		sealed, err := o.vault.key.Encrypt(buffered)
		if err != nil {
			return err
		}
		body, finish = sealed, sealed.Close
	}
	packed := gzip.NewWriter(body)
	if err := cmp.Or(o.writeRecords(packed), packed.Close(), finish(), buffered.Flush()); err != nil {
		return err
	}
	_, err = file.Write(sum.Sum(nil))
	return err
}

func (o *Office) writeRecords(w io.Writer) error {
	_, err := view(o, func(x *tx) (struct{}, error) {
		values := map[string]string{}
		for _, key := range ownSettings {
			values[key] = string(x.read(settings, key))
		}
		record, err := json.Marshal(values)
		lines := json.NewEncoder(w)
		x.check("write the settings", cmp.Or(err, lines.Encode(saved{Table: settings, Record: record})))
		for _, name := range slices.Sorted(maps.Keys(tables)) {
			for record, file := range tables[name].dump(x) {
				x.check("write "+name, lines.Encode(saved{name, record, file}))
			}
		}
		return struct{}{}, nil
	})
	return err
}

// CheckBackup reads a whole backup, and returns what it is and its body.
func CheckBackup(file *os.File) (header Backup, body io.Reader, err error) {
	info, err := file.Stat()
	if err != nil {
		return header, nil, err
	}
	end := max(info.Size()-sha256.Size, 0)
	line, _ := bufio.NewReader(io.NewSectionReader(file, 0, info.Size())).ReadSlice('\n') // without one it does not parse
	if json.Unmarshal(line, &header) != nil || header.Mark != backupMark {
		return Backup{}, nil, ErrNoBackup
	}
	sum, stated := sha256.New(), make([]byte, sha256.Size)
	if _, err := io.Copy(sum, io.NewSectionReader(file, 0, end)); err != nil {
		return header, nil, err
	}
	if _, err := file.ReadAt(stated, end); err != nil || !bytes.Equal(stated, sum.Sum(nil)) {
		return header, nil, errors.New("it is damaged or cut off; use another backup")
	}
	return header, io.NewSectionReader(file, int64(len(line)), end-int64(len(line))), nil
}

// Restore makes an office in a folder that has none. backupKey opens the backup, and key is the new office's. Either may be nil.
func Restore(dir string, file *os.File, backupKey, key Key, now func() time.Time) (Backup, error) {
	header, body, err := CheckBackup(file)
	switch {
	case err != nil:
	case Exists(dir):
		err = fmt.Errorf("%s holds an office already; restore into a new folder", dir)
	case header.Format > formatVersion:
		err = newerFormat(fmt.Sprint(header.Format))
	case header.Key != "" && (backupKey == nil || backupKey.Fingerprint() != header.Key):
		err = fmt.Errorf("it is encrypted; give the key whose fingerprint is %s with --encryption-key-file", header.Key)
	case header.Key != "":
		body, err = backupKey.Decrypt(body)
	}
	if err == nil {
		body, err = gzip.NewReader(body)
	}
	if err != nil {
		return header, err
	}
	return header, build(dir, body, key, now, func(o *Office) error {
		return o.As(CommandLine).act(Restored, "", func(x *tx) error {
			for person := range people.all(x) { // Carewire has read later plans
				x.refresh(person.ID)
			}
			return nil
		})
	})
}

// encrypt replaces a store by an encrypted copy, and closes it.
func (o *Office) encrypt(key Key) error {
	records, w := io.Pipe()
	go func() { w.CloseWithError(o.writeRecords(w)) }()
	err := build(filepath.Dir(o.db.Path()), records, key, o.now, func(*Office) error { return nil })
	return errors.Join(err, records.Close(), o.Close())
}

// build fills a store beside its place, and moves it there once it is whole.
func build(dir string, records io.Reader, key Key, now func() time.Time, finish func(*Office) error) error {
	unfinished := filepath.Join(dir, storeFile+".new")
	if err := cmp.Or(os.MkdirAll(dir, 0o700), os.RemoveAll(unfinished)); err != nil {
		return err
	}
	defer os.Remove(unfinished) // it is gone if all went well
	o, err := openFile(unfinished, key, now)
	if err != nil {
		return err
	}
	for lines, done := json.NewDecoder(records), false; !done && err == nil; {
		err = o.update(func(x *tx) (err error) {
			done, err = x.load(lines)
			return err
		})
	}
	if err == nil {
		err = finish(o)
	}
	if err := errors.Join(err, o.Close()); err != nil {
		return err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return cmp.Or(os.Rename(unfinished, filepath.Join(dir, storeFile)), folder.Sync(), folder.Close())
}

// load stores as many records as belong in one transaction.
func (x *tx) load(lines *json.Decoder) (done bool, err error) {
	const batchBytes = 32 << 20
	for start := lines.InputOffset(); lines.InputOffset()-start < batchBytes; {
		var line saved
		if err := lines.Decode(&line); errors.Is(err, io.EOF) {
			return true, nil
		} else if err != nil {
			return false, fmt.Errorf("read a record: %w", err)
		}
		if t, known := tables[line.Table]; known {
			t.restore(x, line.Record, line.File)
			continue
		}
		var values map[string]string
		if line.Table != settings || json.Unmarshal(line.Record, &values) != nil {
			return false, fmt.Errorf("it has records of %q, which this carewire does not know", line.Table)
		}
		for key, value := range values {
			if value != "" {
				x.write(settings, key, []byte(value))
			}
		}
	}
	return false, nil
}
