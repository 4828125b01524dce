package gen

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages is only a hint, so its failure does not matter.
func preferHugePages[T any](memory []T) {
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&memory[0])), len(memory)*int(unsafe.Sizeof(memory[0]))), unix.MADV_HUGEPAGE)
}
