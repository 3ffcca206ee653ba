"""What the chapters need in order to run anywhere: the paper's numbers, data, and one look."""
