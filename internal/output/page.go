package output

import (
	"strings"
	"unicode/utf8"
)

// PlainPage turns the page of a check into text for a terminal of the given
// width. The pages keep to headings, paragraphs, lists and blocks of code.
func PlainPage(markdown string, width int) string {
	var out strings.Builder
	for i, part := range strings.Split(markdown, "```") {
		if isCode := i%2 == 1; isCode {
			_, code, _ := strings.Cut(part, "\n") // after the name of the language
			for line := range strings.Lines(code) {
				out.WriteString(strings.TrimRight("    "+strings.ReplaceAll(line, "\t", "    "), " \n") + "\n")
			}
			out.WriteByte('\n')
			continue
		}
		for block := range strings.SplitSeq(part, "\n\n") {
			if block = strings.TrimSpace(block); block != "" {
				out.WriteString(plainBlock(strings.ReplaceAll(block, "`", ""), width) + "\n")
			}
		}
	}
	return strings.TrimRight(out.String(), "\n") + "\n"
}

func plainBlock(block string, width int) (text string) {
	if strings.HasPrefix(block, "#") {
		title, rule := strings.TrimLeft(block, "# "), "-"
		if !strings.HasPrefix(block, "##") {
			rule = "="
		}
		return title + "\n" + strings.Repeat(rule, len(title)) + "\n"
	}
	items, isList := strings.CutPrefix(block, "- ")
	if !isList {
		return wrap(strings.Join(strings.Fields(block), " "), "", "", width)
	}
	for item := range strings.SplitSeq(items, "\n- ") {
		text += wrap(strings.Join(strings.Fields(item), " "), "  - ", "    ", width)
	}
	return text
}

// wrap breaks text at spaces into lines of the given width, if that is positive.
// The first line starts with first, and the others with rest.
func wrap(text, first, rest string, width int) string {
	var out strings.Builder
	line := first
	for i, word := range strings.Split(text, " ") {
		switch {
		case i == 0:
		case width > 0 && utf8.RuneCountInString(line+" "+word) > width:
			out.WriteString(line + "\n")
			line = rest
		default:
			line += " "
		}
		line += word
	}
	return out.String() + line + "\n"
}
