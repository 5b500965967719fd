// Package picture describes a diagram of a node or of a solution, as data. A model says what is where,
// and what role it has. fathom chooses the colours and symbols, and draws the picture in the terminal
// and as SVG.
//
// A terminal may have only 30 columns and 8 rows for it, so keep the text short.
package picture

// A Picture has one of Plot, Grid and Bars.
type Picture struct {
	Caption string // says in a few words what is shown
	Plot    *Plot
	Grid    *Grid
	Bars    *Bars
	// Legend says what the roles mean here, in a word or two each. Those that nothing has are left out.
	Legend map[Role]string
}

// A Role says what a part of a picture means. Where parts overlap, the later role is on top.
type Role int

// The roles.
const (
	Faint      Role = iota - 1 // background: the root's region, or a point outside the node's
	Plain                      // still undecided: the node's region, or a free cell
	Excluded                   // ruled out: a forbidden edge, or the strip that branching removes
	Objective                  // a line of equal value, or a limit such as a due date
	Relaxed                    // part of the relaxation's solution, and so of the bound
	Chosen                     // decided, or part of the solution
	Fractional                 // what keeps the relaxation from being a solution; it is branched on
)

// A Plot is shapes in a plane, with y upwards.
type Plot struct {
	// X and Y are the axes, and shapes are clipped to them. If both are zero, the plot is a map: it has
	// no axes, the same scale in both directions, and room for all the shapes.
	X, Y   Axis
	Shapes []Shape
}

// An Axis is a labelled range.
type Axis struct {
	Label     string
	Low, High float64
}

// A Point is a position in a [Plot].
type Point struct{ X, Y float64 }

// A Shape is one part of a [Plot].
type Shape struct {
	Kind   Kind
	Points []Point
	Role   Role
	Label  string // written beside the first point, if there is room
}

// A Kind says how a shape's points are joined.
type Kind int

// The kinds of shape.
const (
	Dots    Kind = iota // a mark at each point
	Line                // a segment from each point to the next
	Arrow               // a Line that has a direction
	Polygon             // a filled polygon, which may have shrunk to a segment or a point
)

// A Grid is a matrix of marked cells.
type Grid struct {
	Rows, Columns []string // their names
	Cells         [][]Cell // by row, and then by column
}

// A Cell is one entry of a [Grid].
type Cell struct {
	Text string
	Role Role
}

// Bars are rows of horizontal bars on one axis, such as the values of variables or a Gantt chart.
type Bars struct {
	// Axis is the range that is shown. If Low and High are equal, it covers 0 and all the bars.
	Axis Axis
	Rows []Row
	// Limit, if it has a Label, is a line across all the rows, such as a capacity.
	Limit Limit
}

// A Row is one line of [Bars].
type Row struct {
	Label, Note string // before and after the bars
	Role        Role   // of the label and the note
	Bars        []Bar
}

// A Bar covers an interval. If From equals To, it is a mark.
type Bar struct {
	From, To float64
	Role     Role
}

// A Limit is a labelled position on the axis of [Bars].
type Limit struct {
	Label string
	At    float64
}
