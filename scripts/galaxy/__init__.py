"""Generate parts of the Galaxy wrappers and workflows, and test them in a real Galaxy."""
