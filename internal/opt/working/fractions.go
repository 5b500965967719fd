package working

// Fractions lets a sum of fractional terms be written in whole numbers: each term is rounded, and a
// last line adds the rounding error.
type Fractions struct {
	Denominator int64
	remainder   int64
}

// Whole returns numerator/Denominator to the nearest whole number, and keeps the difference.
func (f *Fractions) Whole(numerator int64) int64 {
	whole := floorDivide(numerator+f.Denominator/2, f.Denominator)
	f.remainder += numerator - whole*f.Denominator
	return whole
}

// RoundUp brings the terms so far to their exact sum, rounded up.
func (f *Fractions) RoundUp(b *Builder) {
	if rest := -floorDivide(-f.remainder, f.Denominator); rest != 0 {
		b.Plus(rest, "these terms are rounded; their exact sum, rounded up, differs by")
	}
	f.remainder = 0
}

func floorDivide(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
