package effect

import (
	"slices"
	"strings"
	"testing"
)

const libraryCalls = `package p
import ("bufio"; "bytes"; "container/list"; "crypto/sha256"; "encoding/json"; "errors"; "fmt"; "io"; "log"
	"log/slog"; "net/url"; "os"; "regexp"; "slices"; "sort"; "strconv"; "strings"; "sync"; "time")
var Count int
type status int
func (status) Error() string { return "" }
func (status) Is(error) bool { Count++; return false }
type sink struct{}
func (sink) Write(p []byte) (int, error) { return len(p), nil }
func (sink) WriteString(s string) (int, error) { Count++; return len(s), nil }
type coded struct{}
func (*coded) UnmarshalText([]byte) error { Count++; return nil }
var word = regexp.MustCompile("[a-z]+")

func InnerSlice(p *int) *int { all := slices.Concat([][]*int{{nil}}); all[0][0] = p; return all[0][0] }
func InnerOfResult(p *url.URL) { q, _ := url.ParseQuery("a=b"); q["a"][0] = "c" }
func OverScratch(p []byte) { buf := *bytes.NewBuffer(p); buf.WriteString("a") }
func OwnBuffer(p []byte) string { var buf bytes.Buffer; buf.Write(p); fmt.Fprint(&buf, 1); return buf.String() }
func Removed(p *int) any { l := list.New(); return l.Remove(l.PushBack(p)) }
func Appended(p []byte) []byte { return strconv.AppendInt(p, 1, 10) }
func Summed(p []byte) []byte { return sha256.New().Sum(p) }
func Hashed(p []byte) []byte { h := sha256.New(); h.Write(p); return h.Sum(nil) }
func Greedy(p *regexp.Regexp) { p.Longest() }
func Matched(p *regexp.Regexp) []string { return p.FindAllString("a", -1) }
func Words(s string) []string { return word.FindAllString(s, -1) }
func Zoned() time.Time { return time.Unix(0, 0) }
func Asked() bool { return errors.Is(status(1), io.EOF) }
func AskedBlindly(p error) bool { return errors.Is(p, io.EOF) }
func Preferred() { io.WriteString(sink{}, "a") }
func Spawned(p *int) { var wg sync.WaitGroup; wg.Go(func() { _ = *p }) }
func Logged(p *int) { log.Print(p) }
func Derived(p *int, l *slog.Logger) { l.With("p", p) }
func Printed(p *int) { fmt.Println(p) }
func Read() { os.ReadFile("a") }
func Decoded(p []byte) { json.Unmarshal(p, new(coded)) }
func SplitPlainly() { s := bufio.NewScanner(strings.NewReader("")); s.Split(bufio.ScanWords); s.Scan() }
func SplitByOwn() {
	s := bufio.NewScanner(strings.NewReader(""))
	s.Split(func([]byte, bool) (int, []byte, error) { return 0, nil, nil })
	s.Scan()
}
func each(p sort.Interface, f func(sort.Interface)) { f(p) }
func SortedBlindly(p sort.Interface) { each(p, sort.Sort) }`

func TestRowsStandForEffects(t *testing.T) {
	all := solve(t, libraryCalls)
	for name, want := range map[string]string{
		"InnerSlice":    "returns",
		"InnerOfResult": "-writes",
		"OverScratch":   "writes",
		"OwnBuffer":     "-writes -unknown",
		"Removed":       "returns",
		"Appended":      "writes returns",
		"Summed":        "writes returns",
		"Hashed":        "-writes -returns -unknown",
		"Greedy":        "writes",
		"Matched":       "reads -writes -returns",
		"Words":         "-reads",
		"Zoned":         "reads",
		"Asked":         "writes -formats",
		"AskedBlindly":  "formats -unknown",
		"Preferred":     "writes",
		"Spawned":       "acts syncs keeps",
		"Logged":        "acts syncs keeps",
		"Derived":       "syncs keeps -acts",
		"Printed":       "acts -syncs -keeps",
		"Read":          "observes syncs",
		"Decoded":       "unknown",
		"SplitPlainly":  "-unknown",
		"SplitByOwn":    "unknown",
		"SortedBlindly": "unknown",
	} {
		e := all[name]
		got := strings.Fields(e.String())
		if len(e.Returns) > 0 && e.Returns[0]&Direct(0) != 0 {
			got = append(got, "returns")
		}
		if e.KeepsIn&Outer != 0 && e.Keeps&Direct(0) != 0 {
			got = append(got, "keeps")
		}
		for word := range strings.FieldsSeq(want) {
			if word, absent := strings.CutPrefix(word, "-"); slices.Contains(got, word) == absent {
				t.Errorf("%s: got %s, want %s", name, got, want)
			}
		}
	}
	if setting := all["Greedy"].Writes[0].Place; setting == Anywhere || !slices.Equal(all["Matched"].Reads, []Access{{Direct(0), setting}}) {
		t.Errorf("Longest writes %v, and matching reads %v", setting, all["Matched"].Reads)
	}
}
