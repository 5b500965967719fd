package models

// An Account says how a file was read. It is empty for an instance that came from no file.
type Account struct {
	Layout  string      // "a table with a row a job"
	Columns []ColumnUse // of a table, in the file's order
	// Notes warn of whatever was ignored or guessed, one sentence each.
	Notes []string
	// Unused are the columns that the problem does not use, which a result passes on.
	Unused []UnusedColumn `fingerprint:"-"`
}

// An UnusedColumn is a column of a table, such as the customer, with a cell for each job.
type UnusedColumn struct {
	Name  string
	Cells []string
}

// A ColumnUse is what one column of a table was read as.
type ColumnUse struct {
	Name string // as in the file
	Role string // "due", "machine 2", "unused"
	Unit string // "hours", "dates"; empty for plain numbers and for text
}
