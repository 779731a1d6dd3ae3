"""One module a format. Each turns artwork, a mask or a prediction into bytes."""
