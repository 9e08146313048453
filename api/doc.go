// Package api has no code. Its files record every exported name, flag and JSON
// key, and its tests fail on an incompatible change.
package api
