"""Study files, tables, seeded runs and the results folder."""
