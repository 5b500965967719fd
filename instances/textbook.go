package instances

import (
	"github.com/fathom/fathom/internal/textbook/assignment"
	"github.com/fathom/fathom/internal/textbook/integer"
	"github.com/fathom/fathom/internal/textbook/knapsack"
	"github.com/fathom/fathom/internal/textbook/tsp"
	"github.com/fathom/fathom/models"
)

// textbookProblems are the built-in problems that use only the public API.
var textbookProblems = []*models.Definition{
	integer.Definition(),
	knapsack.Definition(),
	tsp.Definition(),
	assignment.Definition(),
}
