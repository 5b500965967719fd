package setups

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
