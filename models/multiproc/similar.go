package multiproc

// A cluster is several tasks of one size and similar times, such as repeats of one job.
type cluster struct {
	members  taskSet
	shortest []taskSet // by count: that many of its shortest tasks
}

// A cluster has at least minCluster tasks, which are within 1/clusterSpread of the longest. These were
// tuned empirically: the relaxation costs more than it saves for tasks that are similar by chance.
const minCluster, clusterSpread = 4, 8

// findClusters groups tasks that are sorted by area, and so those of one size by time. It also returns,
// for each task, the members of its cluster or else the task alone.
func findClusters(tasks []Task) (clusters []cluster, similar []taskSet) {
	similar = make([]taskSet, len(tasks))
	for first, longest := range tasks {
		if similar[first] != 0 {
			continue
		}
		var members taskSet
		for other := first; other < len(tasks); other++ {
			if t := tasks[other]; t.Size == longest.Size &&
				(longest.Processing-t.Processing)*clusterSpread <= longest.Processing {
				members |= 1 << other
			}
		}
		if members.count() < minCluster {
			similar[first] = 1 << first
			continue
		}
		c := cluster{members, []taskSet{0}}
		for left := members; left != 0; {
			// Of equal tasks the first ones remain; see [fitter.promising].
			task := left.smallest()
			for task > 0 && left.has(task-1) && tasks[task-1] == tasks[task] {
				task--
			}
			left, similar[task] = left.without(task), members
			c.shortest = append(c.shortest, members&^left)
		}
		clusters = append(clusters, c)
	}
	return clusters, similar
}

// shortenSimilar replaces a set's tasks of each cluster by as many of the cluster's shortest. That is a
// relaxation, and the same one for all sets with the same counts.
func shortenSimilar(tasks taskSet, clusters []cluster) taskSet {
	for _, c := range clusters {
		tasks = tasks&^c.members | c.shortest[(tasks&c.members).count()]
	}
	return tasks
}
