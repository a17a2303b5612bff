"""Where a solve's time and memory go, by constraint item and by tactic."""
