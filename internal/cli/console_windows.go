package cli

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// ownsConsole reports whether no shell shares the console, as after a double click in Explorer. The window
// then closes when the program ends.
func ownsConsole() bool {
	var id uint32
	list := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetConsoleProcessList")
	count, _, _ := list.Call(uintptr(unsafe.Pointer(&id)), 1)
	return count == 1
}
