"""Where a board loses power, how hot that makes it, and so how much power it takes."""
