//go:build !unix

package terminal

// Only Unix has job control.
const canStop = false

func stop() {}

func onContinue(func()) (cancel func()) { return func() {} }
