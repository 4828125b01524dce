package record

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// Ref names a blob: the SHA-256 of its uncompressed content, in hex.
type Ref string

// Blobs holds the files of a run, each compressed with Zstandard.
type Blobs map[Ref][]byte

// A small window keeps memory low; model files repeat themselves at short range.
const compressionWindow = 1 << 20

// Making a compressor costs more than packing a typical file with it.
var compressors = sync.Pool{New: func() any {
	// These fixed options cannot fail.
	compressor, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(compressionWindow), zstd.WithZeroFrames(true))
	return compressor
}}

// Pack hashes and compresses what write produces, without holding it whole.
func Pack(write func(io.Writer) error) (Ref, []byte, error) {
	var packed bytes.Buffer
	compressor := compressors.Get().(*zstd.Encoder)
	defer compressors.Put(compressor)
	compressor.Reset(&packed)
	hash := sha256.New()
	if err := errors.Join(write(io.MultiWriter(hash, compressor)), compressor.Close()); err != nil {
		return "", nil, err
	}
	return Ref(hex.EncodeToString(hash.Sum(nil))), packed.Bytes(), nil
}

// Add stores content and returns its name.
func (b Blobs) Add(content []byte) Ref {
	// Writing to memory cannot fail.
	ref, packed, _ := Pack(func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	b[ref] = packed
	return ref
}

// Copy writes a blob's content to w, and fails at the end if it does not match its name.
func (b Blobs) Copy(w io.Writer, ref Ref) error {
	packed, ok := b[ref]
	if !ok {
		return fmt.Errorf("blob %.12s is missing", ref)
	}
	content, err := zstd.NewReader(bytes.NewReader(packed), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return err
	}
	defer content.Close()
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(w, hash), content); err != nil {
		return fmt.Errorf("blob %.12s: %w", ref, err)
	}
	if Ref(hex.EncodeToString(hash.Sum(nil))) != ref {
		return fmt.Errorf("blob %.12s is damaged: its content does not match its hash", ref)
	}
	return nil
}

// Read returns a blob's content.
func (b Blobs) Read(ref Ref) ([]byte, error) {
	var content bytes.Buffer
	err := b.Copy(&content, ref)
	return content.Bytes(), err
}
