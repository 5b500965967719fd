package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/session"
)

func treeFlags(set *pflag.FlagSet, r *request) {
	set.StringVar(&r.tree, "tree", "",
		"write the tree to `FILE`: all of it as .jsonl, or its first 4000 nodes as .svg or for Graphviz")
	parsedFlag(set, &r.askedTreeFormat, "tree-format", "",
		parseChoice(session.DOTTree, session.SVGTree, session.LinesTree, session.StepsTree),
		"write the tree as `FORMAT`: dot, svg, jsonl, or steps for a numbered .svg of each step too "+
			"(default: by the file's ending, or dot)")
}

// treeFormat is empty if no tree is wanted.
func (r *request) treeFormat() session.TreeFormat {
	switch ending := strings.ToLower(filepath.Ext(r.tree)); {
	case r.tree == "":
		return ""
	case r.askedTreeFormat != "":
		return r.askedTreeFormat
	case ending == ".svg":
		return session.SVGTree
	case ending == ".jsonl" || ending == ".ndjson":
		return session.LinesTree
	}
	return session.DOTTree
}
