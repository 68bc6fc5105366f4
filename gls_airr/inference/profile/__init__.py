"""Mutation profiles: how often other people's clones have each change."""
