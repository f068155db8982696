//go:build !(amd64 || arm64) || noasm

package dense

// As a constant, this removes every call of the assembly from the build.
const hasSIMD = false

var micro microKernel
