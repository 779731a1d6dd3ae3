"""The local web page: its server, its long jobs, and what it shows."""
