package ir

// Components numbers the strongly connected components of a graph, from one.
func Components[N comparable](nodes []N, succs func(N) []N) map[N]int {
	component, order := map[N]int{}, map[N]int{}
	var stack []N
	var visit func(n N) int
	visit = func(n N) (low int) {
		low = len(order) + 1
		order[n] = low
		depth := len(stack)
		stack = append(stack, n)
		for _, succ := range succs(n) {
			if order[succ] == 0 {
				low = min(low, visit(succ))
			} else if component[succ] == 0 {
				low = min(low, order[succ])
			}
		}
		if low == order[n] {
			for _, member := range stack[depth:] {
				component[member] = low
			}
			stack = stack[:depth]
		}
		return low
	}
	for _, n := range nodes {
		if order[n] == 0 {
			visit(n)
		}
	}
	return component
}
