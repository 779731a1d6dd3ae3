"""Many specs: the plan, the workers, the summary and the panels."""
