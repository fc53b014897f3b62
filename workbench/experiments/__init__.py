"""Many runs: the runner, the store, statistics and reports."""
