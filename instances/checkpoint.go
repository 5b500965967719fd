package instances

import (
	"slices"

	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// With this, models.Solve and the command line can resume each other's checkpoints.
func init() {
	fingerprint.Native = func(value any) (string, bool) {
		instance, ok := value.(models.Instance)
		if !ok || !slices.Contains(Problems(), instance.Problem()) {
			return "", false
		}
		return Fingerprint(instance), true
	}
}
