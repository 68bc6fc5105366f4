"""Ralph and Matsen's method, a module for each section of their Methods."""
