package engine

import "time"

// An Outlook says whether the time that a search has left can be told.
type Outlook int

// The outlooks.
const (
	TooEarly  Outlook = iota // too little of the tree has been seen to tell
	Estimated                // there is a range; it is zero once the search has finished
	Hopeless                 // no proof is in reach at this rate
)

// TimeLeft is how much longer a search needs to finish its proof, at its present
// settings and whatever its [Limits].
type TimeLeft struct {
	Outlook   Outlook
	Low, High time.Duration // zero unless the outlook is Estimated
}

func timeLeft(elapsed time.Duration, progress float64) TimeLeft {
	if progress == 1 {
		return TimeLeft{Outlook: Estimated}
	}
	if progress == 0 || elapsed < time.Second {
		return TimeLeft{}
	}
	seconds := elapsed.Seconds() * (1 - progress) / progress
	if seconds > 24*3600 {
		return TimeLeft{Outlook: Hopeless}
	}
	left := time.Duration(seconds * float64(time.Second))
	return TimeLeft{Outlook: Estimated, Low: left / 2, High: 2 * left}
}
