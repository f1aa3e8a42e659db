package workload

// Letters adds up the lengths of the records.
func Letters(records []string) int {
	total := 0
	for _, record := range records {
		before := total
		total = before + len(record)
	}
	return total
}
