package echarts

// ForgetLibrary makes the next fragment the first of the process.
func ForgetLibrary() { libraryShown.Store(false) }
