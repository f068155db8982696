//go:build !(amd64 || arm64) || noasm

// A package may declare functions without bodies only if it has an assembly file. None of them is called here.
