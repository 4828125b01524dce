package sweep

import (
	"errors"
	"os"
)

var errLocked = errors.New("another process holds the lock")

// lock takes a lock that ends with this process at the latest. Unless it is to wait,
// it fails with errLocked if another has it. On a file system without locks it
// succeeds: work may then be done twice, but is still stored once.
func lock(path string, wait bool) (unlock func(), err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = file.Close() }
	if heldElsewhere(file, wait) {
		unlock()
		return nil, errLocked
	}
	return unlock, nil
}
