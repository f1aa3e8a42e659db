package summaries

import (
	"fmt"

	"github.com/lazyvet/lazyvet/lazy"
)

func Later(text string) lazy.Thunk[int] { // want Later:`\$0 lazy;`
	return lazy.Delay(func() int { return len(text) })
}

type Doc struct{ Title, Body string }

func Publish(d Doc) (bool, lazy.Thunk[int]) { return d.Title == "", Later(d.Body) } // want Publish:`\$0 lazy.Body;`

func Via(f func(string), text string) { f(text) } // want Via:`\$1 lazy if \$0 is$`

func Twice(t lazy.Thunk[int]) int { return t.Force() + t.Force() } // want Twice:`\$0 run`

type Logger struct{ verbose bool }

func (l *Logger) Debug(text string) { // want Debug:`\$1 skipped:logging debug inert$`
	if l.verbose {
		fmt.Println(text)
	}
}

func Assert(ok bool, text string) { // want Assert:`\$1 skipped:assertion inert$`
	if !ok {
		panic(text)
	}
}

func Get(m map[int]string, key int, other string) string { // want Get:`\$2 skipped:fallback`
	if v, ok := m[key]; ok {
		return v
	}
	return other
}

func First(texts ...string) string { // want First:`\$0 firstof$`
	for _, text := range texts {
		if text != "" {
			return text
		}
	}
	return ""
}

type Box struct{ size lazy.Thunk[int] }

func (b Box) Size() int { return b.size.Force() } // want Size:"accessor$"
