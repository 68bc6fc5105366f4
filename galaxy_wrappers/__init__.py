"""Galaxy wrappers and workflows, with the scripts that generate and test them."""
