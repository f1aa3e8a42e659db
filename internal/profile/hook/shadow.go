package hook

import (
	"sync/atomic"
	"unsafe"
)

// Shadow memory has a cell for each word of the program's memory in each of
// several planes. A plane of a page is made when it is first written.
const (
	// Planes 0 to 7 hold the labels of scalars and references, by their offset within the word.
	// The next hold the labels of whole structs and arrays, by height and by half of the word.
	wholePlanes = 8
	birthPlane  = wholePlanes + 2*maxHeight // when the memory was allocated

	wordSize    = 8
	pageSize    = 4096
	regionPages = 1 << 16
	addressBits = 48
)

type (
	plane [pageSize / wordSize]Label
	page  struct {
		planes [birthPlane + 1]*plane
		born   Label  // stands in for the birth plane while there is none
		inUse  uint32 // a bit for each plane of labels
	}
	region      [regionPages]page
	regionTable [1 << addressBits / (regionPages * pageSize)]*region
)

var regions *regionTable

func regionSlot(addr uintptr) **region {
	return &regions[addr/(regionPages*pageSize)%uintptr(len(regions))]
}

func cellIndex(addr uintptr) uintptr { return addr % pageSize / wordSize }

// findPage returns nil if nothing near addr has a shadow.
func findPage(addr uintptr) *page {
	if r := *regionSlot(addr); r != nil {
		return &r[addr/pageSize%regionPages]
	}
	return nil
}

func makePage(addr uintptr) *page {
	if *regionSlot(addr) == nil {
		install(regionSlot(addr), allocate[region]())
	}
	return findPage(addr)
}

func (p *page) makePlane(n uintptr) *plane {
	fresh := allocate[plane]()
	if n == birthPlane {
		fill(fresh[:], p.born)
	} else {
		atomic.OrUint32(&p.inUse, 1<<n)
	}
	install(&p.planes[n], fresh)
	return p.planes[n]
}

// install sets *slot to p, unless another goroutine has set it.
func install[T any](slot **T, p *T) {
	atomic.CompareAndSwapPointer((*unsafe.Pointer)(unsafe.Pointer(slot)), nil, unsafe.Pointer(p))
}

func fill(cells []Label, l Label) {
	for i := range cells {
		cells[i] = l
	}
}

func getCell(addr, n uintptr) Label {
	if r := *regionSlot(addr); r != nil {
		if cells := r[addr/pageSize%regionPages].planes[n]; cells != nil {
			return cells[addr%pageSize/wordSize]
		}
	}
	return 0
}

func setCell(addr, n uintptr, l Label) {
	if p := findPage(addr); p != nil && p.planes[n] != nil {
		p.planes[n][cellIndex(addr)] = l
	} else if l != 0 {
		makePage(addr).makePlane(n)[cellIndex(addr)] = l
	}
}

// wholePlane returns the plane for the label of a whole struct or array at addr, if there is one.
func wholePlane(addr uintptr, t *layout) (n uintptr, ok bool) {
	return wholePlanes + 2*(t.height-1) + addr/4%2, t.size >= 4 && t.height <= maxHeight
}

// birth returns the time at which addr was allocated. That is too early, and
// so on the safe side, if uninstrumented code allocated it.
func birth(addr uintptr) Label {
	p := findPage(addr)
	switch {
	case p == nil:
		return 0
	case p.planes[birthPlane] == nil:
		return p.born
	}
	return p.planes[birthPlane][cellIndex(addr)]
}

// pageRun returns the cells, from first up to end, that cover the start of a
// range of memory within one page, and the number of bytes that they cover.
func pageRun(addr, size uintptr) (first, end, covered uintptr) {
	covered = min(size, pageSize-addr%pageSize)
	return cellIndex(addr), cellIndex(addr+covered-1) + 1, covered
}

// renew gives a range of memory a new birth, and drops the labels of its last tenant.
func (c *Context) renew(addr, size uintptr) {
	for size > 0 {
		first, end, covered := pageRun(addr, size)
		p := makePage(addr)
		if births := p.planes[birthPlane]; births != nil {
			fill(births[first:end], c.latest)
		} else if covered == pageSize {
			p.born = c.latest
		} else if p.born != c.latest {
			fill(p.makePlane(birthPlane)[first:end], c.latest)
		}
		if p.inUse != 0 {
			p.clear(addr, covered)
		}
		addr, size = addr+covered, size-covered
	}
}

// cells returns the cells of plane n that belong to a range within the page.
// The first and last word may be shared with neighbours.
func (p *page) cells(n, addr, size uintptr) []Label {
	offset := n
	if n >= wholePlanes {
		offset = (n - wholePlanes) % 2 * 4
	}
	start := addr % pageSize
	first := (start + wordSize - 1 - offset) / wordSize
	end := (start + size + wordSize - 1 - offset) / wordSize
	if p.planes[n] == nil {
		return nil
	}
	return p.planes[n][first:end]
}

func (p *page) clear(addr, size uintptr) {
	for n, rest := uintptr(0), p.inUse; rest != 0; n, rest = n+1, rest>>1 {
		if rest&1 != 0 {
			clear(p.cells(n, addr, size))
		}
	}
}

func clearRange(addr, size uintptr) {
	for size > 0 {
		_, _, covered := pageRun(addr, size)
		if p := findPage(addr); p != nil {
			p.clear(addr, covered)
		}
		addr, size = addr+covered, size-covered
	}
}

// mayHaveLabels reports whether any page of a range has a plane of labels.
func mayHaveLabels(addr, size uintptr) bool {
	for at := addr &^ (pageSize - 1); at < addr+size; at += pageSize {
		if p := findPage(at); p != nil && p.inUse != 0 {
			return true
		}
	}
	return false
}

// useRange uses every label in a range of memory.
func (c *Context) useRange(addr, size uintptr) {
	for size > 0 && c.step(1) {
		_, _, covered := pageRun(addr, size)
		if p := findPage(addr); p != nil {
			for n, rest := uintptr(0), p.inUse; rest != 0; n, rest = n+1, rest>>1 {
				cells := p.cells(n, addr, covered)
				c.walked += uint64(len(cells) / cellsPerStep)
				for _, l := range cells {
					c.UseAll(l)
				}
			}
		}
		addr, size = addr+covered, size-covered
	}
}
