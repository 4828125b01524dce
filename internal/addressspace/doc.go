// Package addressspace keeps the program within "ulimit -v", which clusters set. That
// limit counts reserved addresses, not memory in use, and Go reserves over 1 GB at its start.
// Importing the package is enough. It acts on Linux alone, as only Linux clusters are known to set the limit.
package addressspace
