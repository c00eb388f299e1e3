package persistence

// DiskBytes is the most that the store's rows take on disk.
func (s *Store) DiskBytes() uint64 {
	g := s.hold()
	defer g.release()
	bytes := uint64(memTables * memTableSize)
	for _, table := range g.Tables() {
		bytes += uint64(table.OnDiskSize)
	}
	return bytes
}

// Rows estimates how many rows there are. It leaves out the latest, and counts
// old versions until Badger has merged them away.
func (s *Store) Rows() (rows uint64) {
	g := s.hold()
	defer g.release()
	for _, table := range g.Tables() {
		rows += uint64(table.KeyCount)
	}
	return rows
}
