package html

import (
	"encoding/json"
	"flag"
	stdhtml "html"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/profile/saved"
)

var browser = flag.String("browser", "chromium", "the Chromium to test with")

const markup = `</code></pre><img src="/image"><script>document.title = 'ran'</script>&amp;"`

const source = "package main\n\nfunc main() {\n\tcafé := filter(even,\n\t\tspan(0))\n}\n\n\n\n\n\n// " + markup + "\n"

// sample returns a profile with markup in every text.
func sample() *saved.Profile {
	site := func(expr string, line, col, endLine, endCol int) saved.Site {
		return saved.Site{Posn: markup, Expr: expr, File: "m/main.go", Line: line, Col: col, EndLine: endLine, EndCol: endCol, Func: markup}
	}
	filter, span, other := site("filter(even, span(0))", 4, 11, 5, 11), site("span(0)", 5, 3, 5, 10), site(markup, 3, 1, 3, 5)
	return &saved.Profile{
		Commands: []string{markup}, Notices: []string{markup}, Partial: markup, Values: 1500, Work: 10000,
		Suggestions: []saved.Suggestion{
			{Site: filter, Created: 500, Used: 2, Avoided: 2000},
			{Site: span, Round: 1, Created: 1000, Used: 4, Avoided: 6000, After: []saved.Cause{{Site: filter.ID(), Work: 6000}}},
		},
		Thunks: []saved.Thunk{{Site: other, Made: 50, Forced: 50}},
		Frames: []saved.Site{filter, span, other},
		Stacks: []saved.Stack{
			{Frames: []int{0}, Work: 2000}, {Frames: []int{1}, Work: 4000}, {Frames: []int{2, 1}, Work: 2000},
		},
		Sources: map[string]string{"m/main.go": strings.ReplaceAll(source, "\n", "\r\n")},
	}
}

func render(t *testing.T, p *saved.Profile) string {
	t.Helper()
	var page strings.Builder
	if err := Write(&page, p); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestPage(t *testing.T) {
	page := render(t, sample())
	for _, want := range []string{
		"Delaying 2 calls would avoid 80.0% of the work",
		"4 of 1,000",
		"100.0% uncovered by #2",
		"This profile is partial",
		"cost more than they save",
		"\tcafé := " + `<mark class="c1">filter(even,</mark>`,
		"\t\t" + `<mark class="c0">span(0)</mark><mark class="c1">)</mark>`,
		"3 more lines",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for _, unwanted := range []string{"<img", "<script", "ZgotmplZ", "://"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page has %s", unwanted)
		}
	}
}

func TestEmptyProfile(t *testing.T) {
	if page := render(t, &saved.Profile{}); !strings.Contains(page, "No call is worth delaying") || strings.Contains(page, "<section") {
		t.Errorf("want a headline and no section, got:\n%s", page)
	}
}

// A saved profile can be edited, or merged from different versions of a file.
func TestPositionsOutsideTheSource(t *testing.T) {
	for name, damage := range map[string]func(*saved.Site){
		"no file":        func(s *saved.Site) { s.File = "gone.go" },
		"no line":        func(s *saved.Site) { s.Line = -1 },
		"past the end":   func(s *saved.Site) { s.Line = 99 },
		"endless":        func(s *saved.Site) { s.EndLine = math.MaxInt },
		"absent columns": func(s *saved.Site) { s.Col, s.EndCol = -5, 999 },
	} {
		p := sample()
		damage(&p.Suggestions[0].Site)
		if page := render(t, p); !strings.Contains(page, "2 of 500") || !strings.Contains(page, "café") {
			t.Errorf("%s: the page lost the suggestion or the source", name)
		}
	}
}

// probe shows the page in a frame, and writes what the browser made of it into its own body.
const probe = `<iframe src="/page" width="1000" onload="
	const page = this.contentDocument, all = query => [...page.querySelectorAll(query)];
	const middle = e => { const r = e.getBoundingClientRect(); return r.top + r.height / 2 };
	const arrow = all('.rounds path')[0].getBoundingClientRect(), steps = all('.rounds li');
	document.body.textContent = JSON.stringify({
		Title: page.title,
		Active: all('script, img, iframe, object').length,
		Source: all('pre').map(e => e.textContent + '\n').join(''),
		Ranked: all('#ranked td code').map(e => e.textContent),
		Widths: all('.icicle a').map(e => Math.round(100 * e.offsetWidth / e.parentNode.offsetWidth)),
		Dangling: all('a[href]').filter(e => !page.getElementById(e.hash.slice(1))?.checkVisibility()).length,
		ArrowMiss: Math.max(Math.abs(arrow.top - middle(steps[0])), Math.abs(arrow.bottom - middle(steps[1]))),
		Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
	})"></iframe>`

func TestInBrowser(t *testing.T) {
	path, err := exec.LookPath(*browser)
	if err != nil || testing.Short() {
		t.Skip("needs Chromium, and no -short")
	}
	pages := map[string]string{"/": probe, "/page": render(t, sample()), "/favicon.ico": ""}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		page, ok := pages[r.URL.Path]
		if !ok {
			t.Errorf("the page fetched %s", r.URL)
		}
		w.Header().Set("Content-Type", "text/html")
		_, _ = io.WriteString(w, page)
	}))
	defer server.Close()

	var got struct {
		Title, Source              string
		Ranked                     []string
		Widths                     []int
		Active, Dangling, Overflow int
		ArrowMiss                  float64
	}
	if body := browse(t, path, server.URL); json.Unmarshal([]byte(body), &got) != nil {
		t.Fatalf("the probe did not run: %s", body)
	}
	if got.Active != 0 || got.Title != "lazyvet profile "+markup || got.Source != source {
		t.Errorf("text did not stay text: %+v", got)
	}
	if want := []string{"span(0)", "filter(even, span(0))"}; !slices.Equal(got.Ranked, want) {
		t.Errorf("ranked %q, want %q", got.Ranked, want)
	}
	if want := []int{75, 25, 25}; !slices.Equal(got.Widths, want) {
		t.Errorf("the boxes are %v percent wide, want %v", got.Widths, want)
	}
	if got.Dangling != 0 || got.Overflow != 0 || got.ArrowMiss > rowHeight/4 {
		t.Errorf("%d links lead nowhere, the page is %dpx too wide, the arrow is %vpx off", got.Dangling, got.Overflow, got.ArrowMiss)
	}
}

// browse returns the text of a page's body once it has loaded.
func browse(t *testing.T, chromium, url string) string {
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--user-data-dir=" + t.TempDir(), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root without it
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), chromium, append(args, url)...)
	cmd.Stderr = &stderr
	dom, err := cmd.Output()
	body := regexp.MustCompile(`(?s)<body>(.*)</body>`).FindSubmatch(dom)
	if err != nil || body == nil {
		t.Fatalf("%s: %v\n%s%s", chromium, err, dom, &stderr)
	}
	return stdhtml.UnescapeString(string(body[1]))
}
