package tardiness

import (
	"fmt"
	"os"
	"strconv"
	"time"
)

var began = time.Now()
var tracing = os.Getenv("TRACE") != ""

func trace(f string, a ...any) {
	if tracing {
		fmt.Fprintf(os.Stderr, "%6.2f "+f+"\n", append([]any{time.Since(began).Seconds()}, a...)...)
	}
}
func envFloat(n string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(n), 64); err == nil {
		return v
	}
	return d
}
func envInt(n string, d int) int { return int(envFloat(n, float64(d))) }

var (
	tuneSmooth   = envFloat("SMOOTH", 0.85)
	tuneClose    = envFloat("CLOSE", 0.1)
	tuneMend     = envInt("MEND", 200)
	tuneMendHeat = envFloat("MH", 0.05)
	tuneAlpha    = envFloat("ALPHA", 0.1)
	tunePow      = envFloat("POW", 1)
	tuneMoves    = envInt("MOVES", 40)
)
