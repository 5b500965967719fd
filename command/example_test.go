package command_test

import (
	"github.com/fathom/fathom/command"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
)

// The folders under examples/ have programs with a model of their own.
func ExampleMain() {
	instance, err := flowshop.New([][]int64{{5, 2}, {1, 6}, {3, 3}}, models.Labels{Name: "three jobs"})
	if err != nil {
		panic(err)
	}
	command.Main(instance)
}
