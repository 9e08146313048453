// Package notebook makes a GoNB notebook a place to fit a model once and look at
// it in many cells. It does not import GoNB, so a notebook hands over the two
// functions that display:
//
//	var nb = notebook.New(gonbui.UpdateHTML, gonbui.Sync)
//
//	func fit() *sphmc.Result { return nb.Sample(model(), sphmc.Settings{}) }
//
//	%%
//	nb.Show(fit(), plots.Pairs(fit()))
//
// Each cell is a new process, so results come from a store on disk. A fit is
// reused only while the library, its data and all code that can feed it are what they were.
//
// Nothing here returns an error. A failure, or the stop button, says what
// happened in one message and ends the cell.
package notebook
