"""The book's figures, one module to a chapter. Each function takes a model and returns a Matplotlib figure."""
