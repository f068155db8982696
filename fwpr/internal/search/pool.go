package search

import (
	"container/heap"
	"math"
)

// pool holds the open nodes and hands out the one of least bound. Once they fill
// their memory it turns to depth first, which adds only a few nodes a level.
type pool struct {
	byBound  nodes // a heap
	overflow nodes // a stack
	users    map[*frame]int
	bytes    int
	limit    int
}

func newPool(limit int) *pool { return &pool{users: map[*frame]int{}, limit: limit} }

func (p *pool) len() int { return len(p.byBound) + len(p.overflow) }

func (p *pool) push(n node) {
	p.bytes += n.bytes()
	if p.users[n.frame]++; p.users[n.frame] == 1 {
		p.bytes += n.frame.bytes()
	}
	if p.bytes > p.limit {
		p.overflow = append(p.overflow, n)
		return
	}
	heap.Push(&p.byBound, n)
}

func (p *pool) pop() node {
	var n node
	if len(p.overflow) > 0 {
		n = p.overflow.Pop().(node)
	} else {
		n = heap.Pop(&p.byBound).(node)
	}
	p.bytes -= n.bytes()
	if p.users[n.frame]--; p.users[n.frame] == 0 {
		p.bytes -= n.frame.bytes()
		delete(p.users, n.frame)
	}
	return n
}

// bound returns the least bound of any node.
func (p *pool) bound() float64 {
	least := math.Inf(1)
	if len(p.byBound) > 0 {
		least = p.byBound[0].bound
	}
	for i := range p.overflow {
		least = min(least, p.overflow[i].bound)
	}
	return least
}

// nodes implements heap.Interface.
type nodes []node

func (h *nodes) Len() int           { return len(*h) }
func (h *nodes) Less(i, j int) bool { return (*h)[i].bound < (*h)[j].bound }
func (h *nodes) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *nodes) Push(n any)         { *h = append(*h, n.(node)) }

func (h *nodes) Pop() any {
	last := len(*h) - 1
	n := (*h)[last]
	(*h)[last], *h = node{}, (*h)[:last]
	return n
}
