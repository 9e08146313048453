// Package gonbui stands in for GoNB's package of that name, so that the
// notebooks' cells can run with Go alone. It prints each display as a line of JSON.
package gonbui

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
)

var ids int

// DisplayHTML shows a fragment.
func DisplayHTML(html string) { UpdateHTML(UniqueId(), html) }

// UpdateHTML shows a fragment in place of the last one with the same id.
func UpdateHTML(id, html string) {
	if err := json.NewEncoder(os.Stdout).Encode(map[string]string{"id": id, "html": html}); err != nil {
		panic(fmt.Sprint("gonbui: ", err))
	}
}

// UniqueId returns a new id for UpdateHTML.
func UniqueId() string {
	ids++
	return strconv.Itoa(ids)
}

// Sync has nothing to wait for.
func Sync() {}
