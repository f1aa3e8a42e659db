package effect

import (
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"text/template"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/ir/callgraph"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// This file shows that a call such as regexp.MustCompile(`^\d+$`) cannot panic, by doing what it does.

// ofSureCall returns the effects of a Must function for a call that is known to succeed, or nil.
func ofSureCall(call *ssa.CallCommon, callee callgraph.Callee) *Effects {
	lib := callee.Library()
	if lib == nil || !lib.Must {
		return nil
	}
	if known, err := rehearse(call); !known || err != nil {
		return nil
	}
	sure := *lib
	sure.Must = false
	return describe(callee.Object.(*types.Func), &sure, callee.Name())
}

// IsSoundPattern reports whether a call is of regexp.MustCompile or MustCompilePOSIX, on a constant that compiles.
func IsSoundPattern(call *ssa.CallCommon) bool {
	known, err := rehearseCompile(call)
	return known && err == nil
}

// rehearse returns the error that a call of a Must function gets, if that can be known.
func rehearse(call *ssa.CallCommon) (known bool, err error) {
	if name := fullName(call); name != "text/template.Must" && name != "html/template.Must" {
		return rehearseCompile(call)
	}
	if result, ok := call.Args[1].(*ssa.Extract); ok {
		if parse, ok := result.Tuple.(*ssa.Call); ok {
			return rehearseParse(parse.Common())
		}
	}
	return false, nil
}

func rehearseCompile(call *ssa.CallCommon) (known bool, err error) {
	compile := regexp.Compile
	if name := fullName(call); name == "regexp.MustCompilePOSIX" {
		compile = regexp.CompilePOSIX
	} else if name != "regexp.MustCompile" {
		return false, nil
	}
	pattern, known := constantText(call.Args[0])
	if known {
		_, err = compile(pattern)
	}
	return known, err
}

// rehearseParse knows only template.New(name).Parse(text), where nothing has set functions or delimiters.
func rehearseParse(parse *ssa.CallCommon) (known bool, err error) {
	if name := fullName(parse); name != "(*text/template.Template).Parse" && name != "(*html/template.Template).Parse" {
		return false, nil
	}
	made, ok := parse.Args[0].(*ssa.Call)
	if !ok || len(ir.Users(made)) > 1 || fullName(made.Common()) != ir.StaticObject(parse).Pkg().Path()+".New" {
		return false, nil
	}
	name, isNamed := constantText(made.Call.Args[0])
	text, known := constantText(parse.Args[1])
	if known && isNamed {
		_, err = template.New(name).Parse(text)
	}
	return known && isNamed, err
}

// constantText also joins what Go does not, such as a local variable and a literal.
func constantText(v ssa.Value) (string, bool) {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value != nil && v.Value.Kind() == constant.String {
			return constant.StringVal(v.Value), true
		}
	case *ssa.BinOp:
		if left, ok := constantText(v.X); ok && v.Op == token.ADD && len(left) <= limits.ConstantText {
			right, ok := constantText(v.Y)
			return left + right, ok
		}
	}
	return "", false
}

func fullName(call *ssa.CallCommon) string {
	if fn := ir.StaticObject(call); fn != nil && len(call.Args) == len(ir.ParamTypes(fn.Signature())) {
		return fn.FullName()
	}
	return ""
}

// SurelyPanics reports whether a call is of a Must function, on a constant that it refuses.
func SurelyPanics(call *ssa.CallCommon) bool {
	known, err := rehearse(call)
	return known && err != nil
}
