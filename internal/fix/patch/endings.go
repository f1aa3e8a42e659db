package patch

import (
	"bytes"
	"strings"
)

var byteOrderMark = []byte("\uFEFF")

// Plain returns src with no byte-order mark and with LF line endings, which is how gofmt
// leaves it. It means the same to the compiler, which drops CRs from raw strings too.
func Plain(src []byte) []byte {
	src = bytes.TrimPrefix(src, byteOrderMark)
	if !bytes.Contains(src, []byte("\r\n")) {
		return src
	}
	return bytes.ReplaceAll(src, []byte("\r\n"), []byte("\n"))
}

// Like gives plain, an edited version of Plain(original), the byte-order mark and the line
// endings of original. Lines that stay keep their own ending; new ones get the commoner.
func Like(original, plain []byte) []byte {
	var out bytes.Buffer
	original, marked := bytes.CutPrefix(original, byteOrderMark)
	if marked {
		out.Write(byteOrderMark)
	}
	ending := "\n"
	if 2*bytes.Count(original, []byte("\r\n")) > bytes.Count(original, []byte("\n")) {
		ending = "\r\n"
	}
	old, new := splitLines(original), splitLines(plain)
	stayed := 0
	for _, c := range compare(splitLines(Plain(original)), new) {
		out.WriteString(strings.Join(old[stayed:c.from], ""))
		out.WriteString(strings.ReplaceAll(strings.Join(new[c.newFrom:c.newTo], ""), "\n", ending))
		stayed = c.to
	}
	out.WriteString(strings.Join(old[stayed:], ""))
	return out.Bytes()
}
