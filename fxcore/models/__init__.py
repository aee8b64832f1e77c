"""The paper's models. They compute only: nothing here prints, plots or reads a file."""
