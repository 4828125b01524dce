//go:build !linux

package gen

func preferHugePages[T any]([]T) {}
