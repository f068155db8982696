// Package notebooks holds the GoNB notebooks, and the test that runs every cell
// of them. It has no API; docs/notebooks.md says how to open and edit them.
//
//	go test ./notebooks                      # with the kernel if installed, else as Go programs
//	go test ./notebooks -update -timeout 20m # refresh the saved outputs; needs the kernel
package notebooks
