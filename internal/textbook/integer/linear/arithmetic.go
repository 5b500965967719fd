package linear

import "math/big"

// Int returns n as a fraction.
func Int(n int64) *big.Rat { return new(big.Rat).SetInt64(n) }

// Ints returns the numbers as fractions.
func Ints(numbers ...int64) []*big.Rat {
	fractions := make([]*big.Rat, len(numbers))
	for i, n := range numbers {
		fractions[i] = Int(n)
	}
	return fractions
}

// Add returns a + b.
func Add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }

// Sub returns a − b.
func Sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

// Mul returns a × b.
func Mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

// Quo returns a / b.
func Quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

// Neg returns −a.
func Neg(a *big.Rat) *big.Rat { return new(big.Rat).Neg(a) }

// Abs returns |a|.
func Abs(a *big.Rat) *big.Rat { return new(big.Rat).Abs(a) }

// Floor returns the largest integer that is at most a.
func Floor(a *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom())) }

// Ceil returns the smallest integer that is at least a.
func Ceil(a *big.Rat) *big.Rat { return Neg(Floor(Neg(a))) }

// Dot returns the sum of a[j] × b[j].
func Dot(a, b []*big.Rat) *big.Rat {
	sum, term := new(big.Rat), new(big.Rat)
	for j := range a {
		if a[j].Sign() != 0 && b[j].Sign() != 0 {
			sum.Add(sum, term.Mul(a[j], b[j]))
		}
	}
	return sum
}

// CommonDenominator returns the smallest positive integer whose products with the numbers are all integers.
func CommonDenominator(numbers ...*big.Rat) *big.Rat {
	common := Int(1)
	for _, x := range numbers {
		common = Mul(common, new(big.Rat).SetInt(Mul(common, x).Denom()))
	}
	return common
}
