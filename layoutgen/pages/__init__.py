"""The HTML pages: the report of one build, and the index of a sweep."""
