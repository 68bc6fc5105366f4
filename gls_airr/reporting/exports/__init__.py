"""The genotype in the formats of AIRR and OGRDB."""
