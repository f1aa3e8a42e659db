package main

import (
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"time"
)

// compare runs each tool cold and then warm. Cold means that no analysis is
// cached; the packages are compiled beforehand, as they are after a build.
func compare(scratch, lazyvet, staticcheck string, patterns []string) error {
	// These flags make findings exit 0, so that any other status is a failure.
	tools := []struct {
		name       string
		command    []string
		cold, warm []cost
	}{
		{name: "`go vet`", command: []string{"go", "vet", "-json"}},
		{name: "staticcheck", command: []string{staticcheck, "-fail", "none"}},
		{name: "`go vet -vettool=lazyvet`", command: []string{"go", "vet", "-json", "-vettool=" + lazyvet}},
		{name: "`lazyvet`", command: []string{lazyvet, "-json"}},
	}
	log.Print("compiling the packages")
	if _, err := measure(*dir, nil, slices.Concat([]string{"go", "list", "-export", "-test", "-deps"}, patterns)...); err != nil {
		return err
	}
	for i := range *runs {
		// go vet keys its analysis, but not the compiled code, on the tags.
		tag := fmt.Sprint("bench", time.Now().UnixNano())
		env := []string{"LAZYVET_CACHE=" + filepath.Join(scratch, tag, "l"), "STATICCHECK_CACHE=" + filepath.Join(scratch, tag, "s")}
		for j := range tools {
			tool := &tools[j]
			log.Printf("run %d of %d: %s", i+1, *runs, tool.name)
			for _, costs := range []*[]cost{&tool.cold, &tool.warm} {
				c, err := measure(*dir, env, slices.Concat(tool.command, []string{"-tags=" + tag}, patterns)...)
				if err != nil {
					return err
				}
				*costs = append(*costs, c)
			}
		}
	}

	fmt.Println("| Tool | Cold CPU | Against vet | Cold wall | Peak memory | Warm CPU | Against vet |")
	fmt.Println("| --- | --: | --: | --: | --: | --: | --: |")
	vetCold, vetWarm := median(tools[0].cold), median(tools[0].warm)
	for _, tool := range tools {
		cold, warm := median(tool.cold), median(tool.warm)
		fmt.Printf("| %s | %.1f s | %.2fx | %.1f s | %d MB | %.2f s | %.2fx |\n", tool.name,
			cold.cpu.Seconds(), cold.cpu.Seconds()/vetCold.cpu.Seconds(), cold.wall.Seconds(), cold.peak>>20,
			warm.cpu.Seconds(), warm.cpu.Seconds()/vetWarm.cpu.Seconds())
	}
	return nil
}
