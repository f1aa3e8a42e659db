package property

import (
	"bytes"
	"maps"
	"strings"
	"testing"
)

// A program that does not build would stop the fixing of its whole batch.
func TestProgramsBuild(t *testing.T) {
	var scenes []string
	for _, s := range theGrammar().scenes {
		scenes = append(scenes, s.name, s.name, s.name)
	}
	for i, row := range library(t).Rows() {
		if *programs >= manyPrograms || i%10 == 0 {
			scenes = append(scenes, libraryScene+" "+row)
		}
	}
	for i, scene := range append(scenes, make([]string, *programs)...) {
		p, err := Generate(*first+i, Options{Library: library(t), Scene: scene})
		if err == nil {
			_, _, err = merge(Name(*first+i), "_", p.Files, library(t))
		}
		if err != nil {
			t.Errorf("program %d in %q: %v", *first+i, scene, err)
		}
	}
}

func TestSeedDecidesTheProgram(t *testing.T) {
	generate := func(seed int) map[string][]byte {
		p, err := Generate(seed, Options{Library: library(t)})
		if err != nil {
			t.Fatal(err)
		}
		return p.Files
	}
	for seed := range 30 {
		if once, again := generate(seed), generate(seed); !maps.EqualFunc(once, again, bytes.Equal) {
			t.Errorf("program %d differs from itself", seed)
		}
	}
}

func TestManyRowsAreDrawn(t *testing.T) {
	l := library(t)
	t.Logf("programs call %d of the table's %d functions", len(l.Rows()), l.Known)
	if len(l.Rows())*3 < l.Known {
		t.Error("arguments can be made for too few")
	}
}

// Each edit stands for a wrong fix, which the comparison must notice.
func TestHarmIsNoticed(t *testing.T) {
	const (
		before = "package main\nimport \"time\"\nvar x int\nfunc Toil() {}\nfunc Run() { start := time.Now(); /*work*/; if time.Since(start) > 0 { panic(1) } }\n"
		racy   = "done := make(chan bool); go func() { x++; close(done) }(); x++; <-done"
	)
	race := usesRaceDetector(t)
	harms := map[string]string{"Toil()": "panic: 1", "": ""}
	if race {
		harms[racy] = "data race"
	}
	for work, want := range harms {
		b := (&trial{opts: Options{Library: library(t)}}).newBatch(t, 0, 0)
		b.race, b.programs[0] = race, &Program{Files: map[string][]byte{fileOf(Name(0)): []byte(before)}}
		writeFiles(t, b.dir, map[string][]byte{fileOf(Name(0)): []byte(strings.Replace(before, "/*work*/", work, 1))})
		binary, _, err := b.link([]int{0})
		if err != nil {
			t.Fatal(err)
		}
		was, is := b.observe(binary, "old0"), b.observe(binary, "new0")
		if !strings.HasPrefix(is.death, want) || was.allows(is) != (want == "") {
			t.Errorf("with %q, %+v became %+v; want the death %q", work, was, is, want)
		}
	}
}
