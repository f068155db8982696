// Package notebooks holds the GoNB notebooks, and the test that runs every cell
// of them. It has no API. docs/notebooks.md says how to open them, and CONTRIBUTING.md how to edit them.
//
//	go test ./notebooks                      # as Go programs
//	go test ./notebooks -try                 # and every suggestion under "Try it"
//	go test ./notebooks -kernel -timeout 20m # in the GoNB kernel
//	go test ./notebooks -update -timeout 20m # the same, and refresh the saved outputs
package notebooks
