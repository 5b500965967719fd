package models

import (
	"errors"
	"math/big"
)

// WholeNumbers multiplies exact numbers by their least common denominator, and returns that too. A nil
// number becomes [NoValue]. It fails unless the magnitudes add up to less than 10¹⁵, which leaves a
// model room to add and scale them.
func WholeNumbers(numbers []*big.Rat) (whole []int64, denominator int64, err error) {
	tooLarge := errors.New("the numbers are too large, or have too many decimal places: " +
		"they must add up to less than 10^15 of their smallest step")
	common, sum, limit := big.NewRat(1, 1), big.NewRat(1, 1), big.NewRat(1e15, 1)
	for _, x := range numbers {
		if x == nil {
			continue
		}
		common.Mul(common, new(big.Rat).SetInt(new(big.Rat).Mul(x, common).Denom()))
		if sum.Add(sum, new(big.Rat).Abs(x)); new(big.Rat).Mul(sum, common).Cmp(limit) > 0 {
			return nil, 0, tooLarge
		}
	}
	whole = make([]int64, len(numbers))
	for i, x := range numbers {
		if whole[i] = NoValue; x != nil {
			whole[i] = new(big.Rat).Mul(x, common).Num().Int64()
		}
	}
	return whole, common.Num().Int64(), nil
}
