package hoist

import (
	"go/ast"
	"go/token"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// An anchor is a statement or a package-level declaration, ahead of which a variable can be declared.
type anchor struct {
	edit.Cursor
	global bool
}

// insertPos returns where new text goes: ahead of the comment that introduces the anchor.
func (a anchor) insertPos() token.Pos {
	pos := a.Pos()
	for _, group := range a.Syntax.Comments {
		ownLines := a.WholeLines(group) != edit.Between(group.Pos(), group.End())
		justAbove := group.End() < pos && a.Line(group.End()) == a.Line(pos)-1 && a.OnlySpace(group.End(), pos)
		if justAbove && ownLines && a.Line(group.Pos()) > a.Line(a.Syntax.Name.Pos()) {
			return group.Pos()
		}
	}
	return pos
}

// scopePos returns a position at which names mean what they would in the new declaration.
func (a anchor) scopePos() token.Pos {
	if a.global {
		return a.Syntax.Package
	}
	// The scope of a loop or an if begins where its statement does.
	return a.Pos() - 1
}

// locateWithin finds a call, the node out that lies around it, and the anchor ahead of that.
func locateWithin(p *edit.Program, call, out ast.Node) (at, around edit.Cursor, ahead anchor, err error) {
	if at, err = p.Locate(call); err != nil {
		return at, around, ahead, err
	}
	around = at.TopDecl().Find(out)
	stmt, ok := around.Statement()
	if !ok {
		return at, around, anchor{at.TopDecl(), true}, nil
	}
	if at.DeclHasGoto() {
		err = edit.StatementShape.Because("its function has a goto, which may not jump over a new variable")
	}
	return at, around, anchor{Cursor: stmt}, err
}

// freshAt returns the first of the names that is free for a variable that is declared at a, and used at use.
func freshAt(ed *edit.Editor, a anchor, use edit.Cursor, names []string) string {
	if a.global {
		return ed.FirstFree(ed.FreshGlobal, use, names...)
	}
	return ed.FirstFree(ed.Fresh, use, names...)
}

// declareAt declares a variable at a, below the given lines of comments.
func declareAt(ed *edit.Editor, a anchor, comments, name, value string) {
	if a.global {
		ed.Insert(a.insertPos(), comments+"var "+name+" = "+value+"\n\n")
	} else {
		ed.Insert(a.insertPos(), comments+name+" := "+value+"\n")
	}
}

// takeOut deletes a statement, and returns its comments as lines, but for those in the part that lives on.
func takeOut(ed *edit.Editor, stmt edit.Cursor, livesOn ast.Node) string {
	ed.Remove(stmt.WithComments())
	return stmt.CommentLines(stmt.WithComments(), livesOn)
}
