package stdlib

import (
	"slices"
	"strings"
)

// StartsQuietly reports whether path names a package of the standard library that
// no program needs for its initialization alone. Others register a hash, a decoder,
// a handler or a flag, or import one that does.
func StartsQuietly(path string) bool { return slices.Contains(quietPaths, path) }

var quietPaths = strings.Fields(`
archive/tar archive/zip bufio bytes cmp compress/bzip2 compress/flate compress/gzip compress/lzw compress/zlib
container/heap container/list container/ring context crypto crypto/subtle database/sql database/sql/driver
debug/buildinfo debug/dwarf debug/elf debug/gosym debug/macho debug/pe debug/plan9obj embed encoding
encoding/ascii85 encoding/asn1 encoding/base32 encoding/base64 encoding/binary encoding/csv encoding/gob
encoding/hex encoding/json encoding/pem encoding/xml errors flag fmt go/ast go/build go/build/constraint
go/constant go/doc go/doc/comment go/format go/parser go/printer go/scanner go/token go/types go/version hash
hash/adler32 hash/crc32 hash/crc64 hash/fnv hash/maphash html html/template image image/color
image/color/palette image/draw index/suffixarray io io/fs io/ioutil iter log log/slog log/syslog maps math
math/big math/bits math/cmplx math/rand math/rand/v2 mime mime/quotedprintable net net/mail
net/netip net/textproto net/url os os/exec os/signal os/user path path/filepath reflect regexp regexp/syntax
runtime runtime/debug runtime/metrics runtime/pprof runtime/trace slices sort strconv strings structs sync
sync/atomic syscall testing text/scanner text/tabwriter text/template text/template/parse time unicode
unicode/utf16 unicode/utf8 unique unsafe weak
`)

// DependsOn reports whether a package of the standard library is known to import another, perhaps
// by way of others. It speaks only of those that fixes add, since export data leaves most imports out.
func DependsOn(path, dependency string) bool { return slices.Contains(dependents[dependency], path) }

var dependents = map[string][]string{
	"sync":    strings.Fields("bufio bytes context encoding/json flag fmt io log log/slog net net/http net/url os path/filepath reflect regexp testing time"),
	"context": strings.Fields("log/slog net net/http testing"),
}
