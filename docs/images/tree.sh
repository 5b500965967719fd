#!/bin/sh
# Makes docs/images/tree.svg again. It steps through the bakery's search on the dashboard, so that each node has a
# frame in the recording, and then replays that into an animation.
set -e
cd "$(dirname "$0")/../.."
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
go build -o "$folder/fathom" .
steps=
for nodes in $(seq 14); do
	steps="$steps n await:_${nodes}_expanded"
done
go run ./tools/screenshot -binary "$folder/fathom" -o "$folder/screen.txt" \
	-keys "2 await:root $steps await:OPTIMAL q await:optimal_(" -- \
	bakery --paused --threads 1 --method paper --disable neh --strategy donate --record "$folder/bakery.rec"
"$folder/fathom" replay "$folder/bakery.rec" -o docs/images/tree.svg --figure dashboard \
	--view tree --keys y --size 120x31
