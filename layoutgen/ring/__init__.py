"""The ring itself: dimensions, references, tuning and prediction."""
