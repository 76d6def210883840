"""Speed, as ratios taken in one run, and accuracy on wide panels. See docs/speed.md and docs/accuracy.md."""
