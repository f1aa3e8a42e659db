package eagerlocal

func inTest(m map[string]int, wanted bool) string {
	text := describe(m)
	if wanted {
		return text
	}
	return ""
}
