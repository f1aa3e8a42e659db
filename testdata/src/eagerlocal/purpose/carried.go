package purpose

// Each turn builds on the one before, so the assignment stays in the if.
func Walk(parts []string, n int) string {
	path := ""
	for _, part := range parts {
		if path = extend(path+part, n); part == "c" { // want "eagerlocal.*no fix: path is declared earlier"
			return path
		} else if part == "d" {
			break
		}
	}
	return ""
}

func extend(path string, n int) string {
	for range n {
		path += stairs(n)
	}
	return path
}
