package engine

// A branch is an open node on a thread's stack. Its parent is always on the
// thread's trail, so it needs no path of its own.
type branch struct {
	move  Move
	bound int64
	depth int32
	rule  RuleID
}

// A trail is the path from the root to where a thread's walker stands. Links for
// it are made only when a branch has to leave the thread, so a dive makes none.
type trail struct {
	linker
	walker Walker
	moves  []Move
	warm   []*warmStart // warm[d] was attached by the node at depth d
	links  []linkID     // links[d] is the path moves[:d+1], for a prefix of moves
	anchor linkID       // a reference that keeps all of links alive
	climb  []linkID     // scratch
}

// backTo goes up until the walker stands at the given depth.
func (t *trail) backTo(depth int) {
	for d := len(t.moves); d > depth; d-- {
		t.walker.Up()
	}
	t.moves = t.moves[:depth]
	t.links = t.links[:min(len(t.links), depth)]
}

func (t *trail) down(move Move) {
	t.walker.Down(move)
	t.moves = append(t.moves, move)
}

// jumpTo walks to e by way of the deepest link that the two paths share. It
// takes over e's reference.
func (t *trail) jumpTo(e entry) {
	id, depth := e.link, int(e.depth)
	t.climb = t.climb[:0]
	for depth > 0 && (depth > len(t.links) || t.links[depth-1] != id) {
		t.climb = append(t.climb, id)
		id, depth = t.store.at(id).parent, depth-1
	}
	t.backTo(depth)
	for i := len(t.climb) - 1; i >= 0; i-- {
		t.down(t.store.at(t.climb[i]).move)
		t.links = append(t.links, t.climb[i])
	}
	t.moveAnchor(e.link)
	clear(t.warm)
}

func (t *trail) moveAnchor(id linkID) {
	t.release(t.anchor)
	t.anchor = id
}

// linkAt returns the path to the trail's node at the given depth.
func (t *trail) linkAt(depth int) linkID {
	if depth == 0 {
		return rootLink
	}
	for d := len(t.links); d < depth; d++ {
		id := t.extend(t.linkAt(d), t.moves[d])
		t.links = append(t.links, id)
		t.moveAnchor(id)
	}
	return t.links[depth-1]
}

// detach gives a branch its own path, so that it can leave the stack.
func (t *trail) detach(b branch) entry {
	parent := int(b.depth) - 1
	return entry{
		slot:  slot{bound: b.bound, link: t.extend(t.linkAt(parent), b.move), rule: b.rule},
		depth: b.depth,
		warm:  t.warmAt(parent),
	}
}

func (t *trail) warmAt(depth int) *warmStart {
	if depth < len(t.warm) {
		return t.warm[depth]
	}
	return nil
}

// keepWarm records what the current node attached. It costs a model that
// attaches nothing no store.
func (t *trail) keepWarm(warm *warmStart) {
	depth := len(t.moves)
	for warm != nil && depth >= len(t.warm) {
		t.warm = append(t.warm, nil)
	}
	if depth < len(t.warm) {
		t.warm[depth] = warm
	}
}
