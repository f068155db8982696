package search

import (
	"container/heap"
	"math"
)

// queue holds the open nodes and hands out the one of least bound. Once they fill
// their memory it turns to depth first, which adds only a few nodes a level.
type queue struct {
	byBound  nodes // a heap
	overflow nodes // a stack
	users    map[*reformulation]int
	bytes    int
	limit    int
}

func newQueue(limit int) *queue { return &queue{users: map[*reformulation]int{}, limit: limit} }

func (q *queue) len() int { return len(q.byBound) + len(q.overflow) }

func (q *queue) push(n node) {
	q.bytes += n.bytes()
	q.users[n.reformulation]++
	if q.users[n.reformulation] == 1 {
		q.bytes += n.reformulation.bytes()
	}
	if q.bytes > q.limit {
		q.overflow = append(q.overflow, n)
		return
	}
	heap.Push(&q.byBound, n)
}

func (q *queue) pop() node {
	var n node
	if len(q.overflow) > 0 {
		n = q.overflow.Pop().(node)
	} else {
		n = heap.Pop(&q.byBound).(node)
	}
	q.bytes -= n.bytes()
	q.users[n.reformulation]--
	if q.users[n.reformulation] == 0 {
		q.bytes -= n.reformulation.bytes()
		delete(q.users, n.reformulation)
	}
	return n
}

// bound returns the least bound of any node.
func (q *queue) bound() float64 {
	least := math.Inf(1)
	if len(q.byBound) > 0 {
		least = q.byBound[0].bound.value
	}
	for i := range q.overflow {
		least = min(least, q.overflow[i].bound.value)
	}
	return least
}

// nodes implements heap.Interface.
type nodes []node

func (h *nodes) Len() int           { return len(*h) }
func (h *nodes) Less(i, j int) bool { return (*h)[i].bound.value < (*h)[j].bound.value }
func (h *nodes) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *nodes) Push(n any)         { *h = append(*h, n.(node)) }

func (h *nodes) Pop() any {
	last := len(*h) - 1
	n := (*h)[last]
	(*h)[last], *h = node{}, (*h)[:last]
	return n
}
