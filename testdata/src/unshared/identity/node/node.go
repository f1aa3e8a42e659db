package node

import "fmt"

type Node struct{ text string }

func Build(n int) *Node {
	text := ""
	for i := range n {
		text += fmt.Sprint(i)
	}
	return &Node{text}
}

func Same(a, b *Node) bool { return a == b }

func (n *Node) Longer(than int) bool { return len(n.text) > than }
