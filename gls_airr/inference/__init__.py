"""From aligned reads to a genotype."""
