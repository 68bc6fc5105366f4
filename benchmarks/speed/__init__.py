"""Time and memory, beside IgBLAST and TIgGER."""
