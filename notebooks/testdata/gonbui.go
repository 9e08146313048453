// Package gonbui stands in for GoNB's package of that name, so that the
// notebooks' cells can run with Go alone. It prints each display as a line of JSON.
package gonbui

import (
	"encoding/json"
	"fmt"
	"os"
)

// UpdateHTML shows a fragment in place of the last one with the same id.
func UpdateHTML(id, html string) {
	if err := json.NewEncoder(os.Stdout).Encode(map[string]string{"id": id, "html": html}); err != nil {
		panic(fmt.Sprint("gonbui: ", err))
	}
}

// Sync has nothing to wait for.
func Sync() {}
