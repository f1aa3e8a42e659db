package record

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/potential"
	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

// analyze makes a profile of each process, and merges them.
func (r *recorder) analyze(partial string) (*saved.Profile, error) {
	logs, err := fs.Glob(os.DirFS(r.dir), hook.LogPattern)
	if err != nil {
		return nil, err
	}
	var profiles []*saved.Profile
	for i, name := range logs {
		r.Progress(fmt.Sprintf("analyzing the recording (%d of %d)", i+1, len(logs)))
		l, err := readLog(filepath.Join(r.dir, name))
		if err != nil {
			return nil, err
		}
		profiles = append(profiles, r.profile(l, partial))
	}
	p, err := saved.Merge(profiles...)
	if err != nil {
		return nil, err
	}
	if len(logs) == 0 {
		p.Notices = append(p.Notices, "no instrumented code ran")
	}
	p.Commands, p.Partial = []string{r.workload.String()}, cmp.Or(partial, p.Partial)
	p.Notices = append(p.Notices, r.program.Notices...)
	return p, nil
}

// profile analyzes a log, and puts the outcome in terms of the source.
func (r *recorder) profile(l *log, partial string) *saved.Profile {
	// A test that starts its own binary as a helper often ends it with os.Exit.
	if partial == "" && l.events&hook.ExitedEarly != 0 && !r.workload.Test {
		partial = "the run ended with os.Exit"
	}
	l.Sites, l.Partial = len(r.program.Sites), partial != ""
	result := potential.Analyze(&l.Run)
	p := &saved.Profile{
		Version: saved.Version, Values: result.Values, Work: l.Work,
		Partial: partial, Capped: l.events&hook.ValuesFull != 0, Notices: r.notices(l),
	}
	r.addSuggestions(p, result)
	r.addStacks(p, result.Stacks)
	r.addThunks(p, l.thunks)
	r.addSources(p)
	return p
}

func (r *recorder) notices(l *log) (notices []string) {
	if l.events&hook.ValuesFull != 0 {
		notices = append(notices, fmt.Sprintf("recording stopped at the cap of %d values; -max-values raises it", r.MaxValues))
	}
	if l.events&hook.RoomFull != 0 {
		notices = append(notices, "the recording ran out of room, and took the values that it could not follow to be used")
	}
	if l.UsedBelow > 0 {
		notices = append(notices, "some data given to uninstrumented code was too large to follow, "+
			"so all values made until then count as used")
	}
	return notices
}

func (r *recorder) site(number int) saved.Site { return r.program.Sites[number-1] }

func (r *recorder) addSuggestions(p *saved.Profile, result *potential.Result) {
	picked := map[int]bool{}
	for round, pick := range result.Picks {
		picked[pick.Site] = true
		s := saved.Suggestion{
			Site: r.site(pick.Site), Round: round, Created: pick.Created, Used: pick.Used, Avoided: pick.Avoided,
			Potential: pick.Potential, Forced: pick.Forced, Unforced: pick.Unforced, Uncovers: pick.Uncovers,
		}
		for cause, work := range pick.After {
			s.After = append(s.After, saved.Cause{Site: r.site(cause).ID(), Work: work})
		}
		slices.SortFunc(s.After, saved.CompareCauses)
		p.Suggestions = append(p.Suggestions, s)
	}
	for site, created := range result.Created {
		if site > 0 && created > 0 && !picked[site] {
			p.Others = append(p.Others, saved.Tally{Site: r.site(site).ID(), Created: created, Effect: result.Effect[site]})
		}
	}
}

func (r *recorder) addStacks(p *saved.Profile, stacks []potential.Stack) {
	frames := map[int]int{}
	for _, s := range stacks {
		stack := saved.Stack{Pick: r.site(s.Pick).ID(), Values: s.Values, Work: s.Work}
		for _, site := range s.Sites {
			stack.Frames = append(stack.Frames, saved.Intern(frames, site, &p.Frames, r.site(site)))
		}
		p.Stacks = append(p.Stacks, stack)
	}
}

func (r *recorder) addThunks(p *saved.Profile, counts []hook.ThunkCounts) {
	for i, c := range counts {
		if c.Made > 0 {
			t := r.program.Thunks[i]
			t.Made, t.Forced = int64(c.Made), int64(min(c.Forced, c.Made))
			t.Work, t.Recursive = int64(c.Work), c.Recursive != 0
			t.Judge()
			p.Thunks = append(p.Thunks, t)
		}
	}
	slices.SortStableFunc(p.Thunks, func(a, b saved.Thunk) int { return cmp.Compare(b.Made, a.Made) })
}

func (r *recorder) addSources(p *saved.Profile) {
	wanted := map[string]bool{}
	for _, s := range p.Suggestions {
		wanted[s.File] = true
	}
	for _, t := range p.Thunks {
		wanted[t.File] = true
	}
	for _, f := range p.Frames {
		wanted[f.File] = true
	}
	p.Sources = map[string]string{}
	for _, f := range r.files {
		if wanted[f.Key()] {
			p.Sources[f.Key()] = string(f.Text)
		}
	}
}
